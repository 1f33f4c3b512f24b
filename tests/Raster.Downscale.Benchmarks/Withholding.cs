namespace Raster.Downscale.Benchmarks;

/// <summary>Splits a CSV's rows at random, so that a map made from two thirds of them can be scored on the rest.</summary>
internal static class Withholding
{
    private const int Seed = 3;

    /// <summary>Writes known.csv and withheld.csv.</summary>
    public static void Split(string table, string folder)
    {
        var (lines, random) = (File.ReadAllLines(table), new Random(Seed));
        var isWithheld = lines.Skip(1).ToLookup(_ => random.Next(3) == 0);
        Directory.CreateDirectory(folder);
        File.WriteAllLines(Path.Combine(folder, "known.csv"), isWithheld[false].Prepend(lines[0]));
        File.WriteAllLines(Path.Combine(folder, "withheld.csv"), isWithheld[true].Prepend(lines[0]));
    }
}
