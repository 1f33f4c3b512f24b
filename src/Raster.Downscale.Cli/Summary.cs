using System.Globalization;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>What the command says at the end.</summary>
internal static class Summary
{
    private const int MostFailuresShown = 50;

    public static void Write(RunResult result, bool isRun, bool isShard, TimeSpan elapsed, TextWriter output)
    {
        foreach (var step in result.Steps)
        {
            output.WriteLine(Printable($"{step.Step}: {step.Lines[0]}"));
            foreach (var line in step.Lines.Skip(1))
                output.WriteLine(Printable($"  {line}"));
        }
        foreach (var note in result.Notes)
            output.WriteLine(Printable($"note: {note}"));
        var time = string.Create(CultureInfo.InvariantCulture, $"in {elapsed.TotalSeconds:0.0} s");
        if (result.IsUnchanged)
        {
            output.WriteLine($"Found {time} that nothing has changed. The maps and tables in {result.OutputDirectory} stay as they are.");
        }
        else if (result.Files.Count > 0)
        {
            output.WriteLine(
                $"Wrote {result.Files.Count} files to {result.OutputDirectory} "
                    + $"{time}.{(result.Files.Contains("report.html") ? " Open report.html there to see the results." : "")}"
            );
        }
        else if (isShard)
        {
            output.WriteLine(
                $"Stored this shard in {result.OutputDirectory} {time}. When all have ended, 'downscale merge' writes the outputs."
            );
        }
        else if (!isRun && result.Succeeded)
        {
            output.WriteLine("No problems found.");
        }
    }

    public static void WriteLines(IEnumerable<string> lines, TextWriter output)
    {
        foreach (var line in lines)
            output.WriteLine(Printable(line));
    }

    public static void WriteFailures(RunResult result, bool isRun, TextWriter errors)
    {
        var failed = result.Zones.Where(zone => zone.Status == ZoneStatus.Failed).ToList();
        foreach (var zone in failed.Take(MostFailuresShown))
            errors.WriteLine(Printable($"error: step {zone.Step}, {zone.Message}"));
        if (failed.Count > MostFailuresShown)
            errors.WriteLine(Printable($"error: likewise {string.Join(", ", failed.Skip(MostFailuresShown).Select(zone => zone.Zone))}."));
        var partitions = string.Join(", ", result.Partitions.Where(part => part.Status == PartitionStatus.Failed).Select(part => part.Id));
        var outcome =
            result.Files.Count > 0 ? $" The other partitions were written, and the outputs have no data for {partitions}."
            : isRun ? " Nothing was written."
            : "";
        errors.WriteLine(Printable($"{failed.Count} {(failed.Count == 1 ? "zone" : "zones")} cannot be solved.{outcome}"));
    }

    public static void WriteProblems(IReadOnlyList<Problem> problems, bool isRun, TextWriter errors)
    {
        foreach (var problem in problems)
            errors.WriteLine(Printable($"error: {problem}"));
        errors.WriteLine($"{problems.Count} {(problems.Count == 1 ? "problem" : "problems")} {(isRun ? "stopped the run" : "found")}.");
    }

    /// <summary>Names come from users' files, and must not be able to steer the terminal.</summary>
    private static string Printable(string line) => string.Concat(line.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
