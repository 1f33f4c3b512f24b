using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Groups;

/// <summary>A table of hectares by group and class. Groups belong to regions, so a row that is absent means 0.</summary>
internal sealed class GroupAreas
{
    private readonly (int Group, int Class)[] _cells;

    /// <summary>The class key is the one that the shares have too.</summary>
    public GroupAreas(Table table, GroupsSettings settings, string[] shareKeys, TableChecker checker)
    {
        if (shareKeys.Length != 1)
        {
            throw settings.Shares.Location.Error(
                "'shares' needs exactly one key, the land use class, "
                    + $"but the keys of '{settings.Shares}' are {Words.List(shareKeys)}. Pick one value of any other with layer[...]."
            );
        }
        if (table.Keys.Names.Length != 2 || !table.Keys.Names.Contains(shareKeys[0]))
        {
            throw settings.Areas.Location.Error(
                $"'{table.Name}' needs two keys, as in by: [group, {shareKeys[0]}], but has {Words.List(table.Keys.Names)}. "
                    + "Choose one value of any other with 'where'."
            );
        }

        var problems = new ProblemList();
        problems.Add(table.Negatives("An area"));

        foreach (
            var (cell, location) in table
                .Locations.Where(entry => double.IsNaN(table.Values[entry.Key.Combination][entry.Key.Zone]))
                .Take(10)
        )
        {
            problems.Add(
                location,
                $"The area of {table.Describe(cell.Combination, cell.Zone)} is unknown, and so is its group's size. "
                    + "Give it, or list its mark under 'zero'."
            );
        }
        problems.ThrowIfAny();

        Table = checker.Areas(table, settings.Areas, "'areas' takes land.");
        Classes = table.Keys.Only(shareKeys);
        Groups = table.Keys.Only(table.Keys.Names.Except(shareKeys));
        _cells =
        [
            .. Enumerable
                .Range(0, table.Keys.Count)
                .Select(table.Keys.Choice)
                .Select(choice => (Groups.Find(choice), Classes.Find(choice))),
        ];
    }

    public Table Table { get; }

    public KeySpace Groups { get; }

    public KeySpace Classes { get; }

    public bool HasFiguresFor(int zone) => Array.Exists(Table.Values, values => !double.IsNaN(values[zone]));

    /// <summary>Indexed [group][class].</summary>
    public double[][] In(int zone)
    {
        double[][] hectares = [.. Enumerable.Range(0, Groups.Count).Select(_ => new double[Classes.Count])];
        foreach (var ((group, own), values) in _cells.Zip(Table.Values))
            hectares[group][own] = double.IsNaN(values[zone]) ? 0 : values[zone];
        return hectares;
    }
}
