using System.Globalization;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>A band as a pipeline names it: by its number, or by its description, label or date.</summary>
/// <param name="Written">The setting, with any keys filled in.</param>
/// <param name="IsKey">Whether it is a key's value, which is looked for among the names before it is taken for a number.</param>
internal sealed record BandChoice(Text Written, bool IsKey = false)
{
    /// <summary>Its number from 1, which may be out of range.</summary>
    /// <param name="file">The file.</param>
    /// <param name="count">How many bands it has.</param>
    /// <param name="namesOf">A band's name in each of its dimensions.</param>
    public int In(InputFile file, int count, Func<int, string[]> namesOf)
    {
        var isNumber = int.TryParse(Written.Value, CultureInfo.InvariantCulture, out var number);
        if (isNumber && !IsKey && number <= count)
            return number;

        var names = Enumerable.Range(1, count).Select(namesOf).ToList();
        var found = Enumerable.Range(1, count).Where(band => Fits(names[band - 1])).ToList();
        if (found is [var only])
            return only;

        var known = names.Select(own => string.Join(' ', own)).Where(name => name.Length > 0).ToList();
        if (found.Count > 1)
        {
            var fitting = Words.List(found.Select(band => string.Join(' ', names[band - 1])), 4);
            throw Written.Location.Error($"'{Written}' fits {found.Count} bands of {file.Name}: {fitting}. Name one of them.");
        }
        if (isNumber && (known.Count == 0 || (!IsKey && number < 1000)))
            return number;
        var advice = known.Count == 0 ? "Its bands have no names, so give a number from 1." : Words.Suggest(Written.Value, known, "bands");
        throw Written.Location.Error($"{file.Name} has no band '{Written}'. {advice}");
    }

    /// <summary>A date may be given as its month or its year alone.</summary>
    private bool Fits(string[] names)
    {
        IEnumerable<string> spellings = [""];
        foreach (var name in names)
        {
            string[] forms = name is [_, _, _, _, '-', _, _, '-', _, _] ? [name, name[..7], name[..4]] : [name];
            spellings = [.. spellings.SelectMany(before => forms.Select(form => $"{before} {form}"))];
        }
        return spellings.Any(spelling => NameIndex.Fold(spelling) == NameIndex.Fold(Written.Value));
    }
}
