namespace Raster.Downscale.Model;

/// <summary>The figures that a step's result was made from, also through earlier steps. Scores against those flatter it.</summary>
/// <param name="Tables">The tables.</param>
/// <param name="HasNestedTotals">Whether an allocation on the way had totals at several levels.</param>
internal sealed record Provenance(IReadOnlySet<Table> Tables, bool HasNestedTotals)
{
    public static Provenance None { get; } = new(new HashSet<Table>(), false);

    public static Provenance Of(IEnumerable<Table> tables, IEnumerable<LayerResult> results)
    {
        List<Table> own = [.. tables];
        List<Provenance> earlier = [.. own.Select(table => table.Provenance), .. results.Select(result => result.Provenance)];
        return new Provenance(
            own.Concat(earlier.SelectMany(step => step.Tables)).ToHashSet(),
            earlier.Exists(step => step.HasNestedTotals)
        );
    }

    /// <summary>Whether it rests on a table, or on another with mostly the same figures, as one file under two names has.</summary>
    public bool RestsOn(Table table) => Tables.Any(own => own.Name == table.Name || Repeats(own, table));

    private static bool Repeats(Table first, Table second)
    {
        if (first.Level is null || first.Level != second.Level || !first.Keys.Names.Order().SequenceEqual(second.Keys.Names.Order()))
            return false;

        long inBoth = 0;
        long same = 0;
        foreach (var (k, figures) in first.Values.Index())
        {
            var other = second.Keys.Find(first.Keys.Choice(k));
            foreach (var pair in other < 0 ? [] : figures.Zip(second.Values[other]).Where(pair => pair is ( > 0, > 0)))
            {
                inBoth++;
                same += pair.First == pair.Second ? 1 : 0;
            }
        }
        return same >= 3 && same > 0.9 * inBoth;
    }
}
