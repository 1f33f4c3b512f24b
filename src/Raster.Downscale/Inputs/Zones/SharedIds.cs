using System.Text.RegularExpressions;
using Raster.Downscale.Formats;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>Features that share an id become one zone. This looks for signs that they are two, as county 015 of two states is.</summary>
/// <param name="file">The file.</param>
/// <param name="columns">Its columns.</param>
/// <param name="zones">The attributes of each id's features.</param>
internal sealed partial class SharedIds(InputFile file, ZoneColumns columns, List<List<string[]>> zones)
{
    private readonly List<List<string[]>> _shared = zones.FindAll(features => features.Count > 1);

    public void Check(SubjectNotes notes)
    {
        if (columns.Parent.FirstOrDefault(Differs, -1) is >= 0 and var parent)
        {
            throw file.Error(
                $"has the id '{IdOf(Differing(parent).First())}' under more than one '{columns.Headings[parent]}'. "
                    + $"Use an id that is unique in the whole file, such as {IdWith(columns.Parent)}."
            );
        }

        // Where the id is itself the coarser column, the features are meant to be joined, as counties are into states.
        var others = Enumerable.Range(0, columns.Headings.Length).Except(columns.Id).Where(Differs).ToList();
        var names = others.FindAll(column => column == columns.Name || IsNameOfId(column));
        var parents = others.FindAll(CrossesId);
        var signs = names.Union(parents).ToList();
        if (signs.Count == 0 || (parents.Count == 0 && IsDissolved(names[0])))
            return;

        var sign = signs[0];
        var examples = Differing(sign)
            .Select(features => $"'{IdOf(features)}' ({Words.List(features.Select(own => own[sign]).Distinct(), 3)})");
        notes.Warn(
            "features that share an id were joined into one zone, though they differ in "
                + $"{Words.List(signs.Select(column => $"'{columns.Headings[column]}'"))}: "
                + $"{Words.List(examples, 4)}. If they are different zones, use {IdWith([parents.Count > 0 ? parents[0] : sign])}."
        );
    }

    private IEnumerable<List<string[]>> Differing(int column) =>
        _shared.Where(features => features.Exists(own => NameIndex.Fold(own[column]) != NameIndex.Fold(features[0][column])));

    private bool Differs(int column) => Differing(column).Any();

    private string IdOf(List<string[]> features) => IdSet.Join(columns.Id.Select(column => features[0][column]));

    private string IdWith(int[] more) => "id: " + YamlText.List(more.Union(columns.Id).Select(column => columns.Headings[column]));

    private bool IsNameOfId(int column) => NameHeading().IsMatch(columns.Headings[column]);

    /// <summary>Whether a column is a parent, with several ids under each value, and yet one id lies under several values.</summary>
    private bool CrossesId(int column)
    {
        if (PlaceNames.Rank(columns.Headings[column]) == 0)
            return false;
        var own = columns.Id.Max(id => PlaceNames.Rank(columns.Headings[id]));
        if (own > 0)
            return PlaceNames.Rank(columns.Headings[column]) < own;

        var values = zones.SelectMany(features => features.Select(feature => feature[column]).Distinct()).ToList();
        var distinct = values.Distinct().Count();
        return distinct <= zones.Count && distinct < values.Count;
    }

    /// <summary>Whether the id's heading is that of a larger unit than the column's, as STATEFP is beside COUNTYFP.</summary>
    private bool IsCoarserThan(int column) =>
        columns.Id.Max(id => PlaceNames.Rank(columns.Headings[id])) is > 0 and var own && own < PlaceNames.Rank(columns.Headings[column]);

    /// <summary>Whether the features are smaller units with names of their own, joined by the id of a larger one.</summary>
    private bool IsDissolved(int name) =>
        name != columns.Name && ((2 * _shared.Count >= zones.Count && !IsPlainId()) || IsCoarserThan(name) || HasOwnName());

    /// <summary>A column called id or code is each feature's own, unlike one called continent or basin.</summary>
    private bool IsPlainId() => columns.Id.All(column => NameIndex.Fold(columns.Headings[column]) is "id" or "code" or "fips" or "geoid");

    /// <summary>Whether some column of names does agree within every id, while it tells the ids apart.</summary>
    private bool HasOwnName() =>
        Enumerable
            .Range(0, columns.Headings.Length)
            .Any(column =>
                IsNameOfId(column) && !Differs(column) && zones.DistinctBy(features => features[0][column]).Count() >= 0.9 * zones.Count
            );

    [GeneratedRegex(@"name|^nom|(^|_)(nome?|nm|gen|admin)($|_)|^adm\d_(en|fr|es|pt)$", RegexOptions.IgnoreCase)]
    private static partial Regex NameHeading();
}
