using System.Globalization;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Cli;

/// <summary>What the command says at the end.</summary>
internal static class Summary
{
    private const int MostFailuresShown = 50;

    public static void Write(RunResult result, bool isRun, TimeSpan elapsed, TextWriter output)
    {
        foreach (var step in result.Steps)
        {
            output.WriteLine(Printable($"{step.Step}: {step.Lines[0]}"));
            foreach (var line in step.Lines.Skip(1))
                output.WriteLine(Printable($"  {line}"));
        }
        foreach (var note in result.Notes)
            output.WriteLine(Printable($"note: {note}"));
        if (result.Succeeded)
        {
            output.WriteLine(
                isRun
                    ? string.Create(
                        CultureInfo.InvariantCulture,
                        $"Wrote {result.Files.Count} files to {result.OutputDirectory} in {elapsed.TotalSeconds:0.0} s."
                    )
                    : "No problems found."
            );
        }
    }

    public static void WriteFailures(RunResult result, bool isRun, TextWriter errors)
    {
        var failed = result.Zones.Where(zone => zone.Status == ZoneStatus.Failed).ToList();
        foreach (var zone in failed.Take(MostFailuresShown))
            errors.WriteLine(Printable($"error: step {zone.Step}, {zone.Message}"));
        if (failed.Count > MostFailuresShown)
            errors.WriteLine(Printable($"error: likewise {string.Join(", ", failed.Skip(MostFailuresShown).Select(zone => zone.Zone))}."));
        errors.WriteLine(
            $"{failed.Count} {(failed.Count == 1 ? "zone" : "zones")} cannot be solved.{(isRun ? " Nothing was written." : "")}"
        );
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
