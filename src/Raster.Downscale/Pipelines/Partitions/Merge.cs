using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;
using Raster.Downscale.Reports;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>
/// What a partitioned run keeps about the whole, so that a rerun need neither read the rasters nor write the same maps
/// again.
/// </summary>
internal sealed class Merge(PartitionedRun run, Fingerprints fingerprints, PartitionStore store, RasterLayers rasters, Notes notes)
{
    // No step can have these names.
    private const string Findings = "@layers",
        Outputs = "@outputs";

    /// <summary>Notes what the rasters show in all partitions that have results, whichever run solved them.</summary>
    public void NoteFindings(Selection selection)
    {
        var reached = run
            .Schedule.Select(scheduled =>
                (
                    scheduled,
                    Parts: run.Attempts[scheduled].Where(attempt => attempt.Result is not null).Select(attempt => attempt.Part).ToList()
                )
            )
            .ToList();
        var fingerprint = new Fingerprint(
            Digest.Of(
                reached.Select(entry =>
                    Digest.Of([fingerprints.Settings(entry.scheduled.Step, null), .. entry.Parts.Select(part => part.Id)])
                )
            ),
            fingerprints.Files
        );
        var stored = store.Load(Findings, stored => Holds(stored, fingerprint) && !selection.IsForced, null, Part.Whole);
        if (stored is null)
        {
            var found = new List<Note>();
            rasters.ReadRest(reached.SelectMany(entry => entry.Parts.SelectMany(part => Reads(entry.scheduled, part))));
            Notes.Divert(found, () =>
            {
                rasters.NoteFindings();
                return found;
            });
            stored = store.Save(Findings, new StoredResult { Fingerprint = fingerprint, Notes = found }, null, Part.Whole);
        }
        foreach (var note in stored.Notes)
            notes.Add(note);
    }

    /// <summary>Whether the folder holds the very files that would be written now.</summary>
    public bool IsWritten(OutputFolder output) =>
        run.Attempts.Values.All(attempts => attempts.All(attempt => attempt.IsReused || !attempt.IsSolved))
        && output.Outdated().Count == 0
        && store.Load(Outputs, stored => Holds(stored, Of(output)), null, Part.Whole) is not null;

    /// <summary>Call once the outputs are in place. They stand whether or not this can be stored.</summary>
    public void Remember(OutputFolder output)
    {
        try
        {
            store.Sweep([.. run.Names, Findings, Outputs]);
            store.Save(Outputs, new StoredResult { Fingerprint = Of(output) }, null, Part.Whole);
        }
        catch (IOException error)
        {
            notes.Add(
                "partitions",
                $"the next run will write the outputs again, even if nothing changes. {error.Message}"
            );
        }
    }

    private static bool Holds(StoredResult stored, Fingerprint fingerprint) =>
        stored.Program == StoredResult.ThisProgram && stored.Fingerprint == fingerprint;

    private static IEnumerable<(Field, Tile)> Reads(ScheduledStep scheduled, Part part)
    {
        var leaves = part.IsWhole
            ? scheduled.Step.Dependencies.Fields.Where(use => !use.Field.Parts().Any(field => field is OverriddenField))
            : scheduled.Reads(part).Leaves;
        return leaves
            .GroupBy(leaf => leaf.Level, leaf => leaf.Field)
            .SelectMany(fields =>
            {
                var tiles = part.ZonesOf(fields.Key)
                    .SelectMany(zone => fields.Key.Pieces.Zones[zone].Segments)
                    .Select(segment => segment.Tile)
                    .Distinct()
                    .ToList();
                return fields.SelectMany(field => field.Parts()).Distinct().SelectMany(field => tiles.Select(tile => (field, tile)));
            });
    }

    private Fingerprint Of(OutputFolder output) =>
        new(
            Digest.Of([
                .. output.Files,
                fingerprints.Files,
                .. run
                    .Schedule.SelectMany(scheduled => run.Attempts[scheduled])
                    .SelectMany(attempt => new[] { attempt.Identity, attempt.Result?.Program }),
            ]),
            output.Stamp()
        );
}
