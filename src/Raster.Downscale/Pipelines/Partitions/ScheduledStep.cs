using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>A step's place in a partitioned run: whether it is run partition by partition, and which steps it rests on.</summary>
internal sealed class ScheduledStep
{
    private readonly ZoneLevel _partition;

    public ScheduledStep(Step step, IReadOnlyList<ScheduledStep> earlier, ZoneLevel partition)
    {
        (Step, _partition) = (step, partition);
        Sources =
        [
            .. earlier.Where(other =>
                other.Step.Layers.Exists(step.Dependencies.Results.Contains)
                || other.Step.Tables.Exists(table => step.Dependencies.Tables.Contains(table))
            ),
        ];
        var local = Sources.Where(source => source.IsLocal).SelectMany(source => source.Step.Layers).ToHashSet();
        IsLocal =
            step.Span is { } span
            && span.All(level => level.IsIn(partition))
            && step.Dependencies.Fields.All(use => use.Level.IsIn(partition) && !ReachesAcross(use.Field, use.Level, local));
        NeedsAllPartitions = Sources.Any(source => source.NeedsAllPartitions || (source.IsLocal && !IsLocal));
    }

    public Step Step { get; }

    /// <summary>The steps whose results it uses.</summary>
    public ScheduledStep[] Sources { get; }

    /// <summary>Whether each partition can be run on its own. Any other step runs once.</summary>
    public bool IsLocal { get; }

    /// <summary>Whether it must wait until an earlier step has been run on every partition, which a shard cannot do.</summary>
    public bool NeedsAllPartitions { get; }

    /// <summary>
    /// The fields that bring values into a partition from rasters or from beyond its zones, and the levels within it that are
    /// read.
    /// </summary>
    public (List<FieldUse> Leaves, HashSet<ZoneLevel> Levels) Reads(Part part)
    {
        var (leaves, levels, seen) = (new List<FieldUse>(), new HashSet<ZoneLevel>(), new HashSet<(Field, ZoneLevel)>());
        void Visit(Field field, ZoneLevel on)
        {
            if (!seen.Add((field, on)))
                return;
            var isShared =
                field is ResultField result && !Sources.Any(source => source.IsLocal && source.Step.Layers.Contains(result.Result));
            if (field is CellField || isShared || (field is PieceField outer && !StaysInside(outer, on)))
            {
                leaves.Add(new FieldUse(field, on));
                return;
            }
            if (field is PieceField inner)
                levels.Add(on = inner.Level);
            foreach (var operand in field is OverriddenField versions ? [versions.In(part.Zone)] : field.Operands)
                Visit(operand, on);
        }

        foreach (var (field, level) in Step.Dependencies.Fields)
            Visit(field, level);
        return (leaves, levels);
    }

    /// <summary>
    /// Whether a field's values in a partition come from that partition's zones alone, so that its operands tell what it
    /// rests on.
    /// </summary>
    private bool StaysInside(PieceField field, ZoneLevel on) =>
        field.Level.IsIn(_partition) && (field.Level.IsIn(on) || on.IsIn(field.Level));

    /// <summary>Whether a partition's values would need a result of its neighbours, as those of focal_mean do.</summary>
    private bool ReachesAcross(Field root, ZoneLevel level, HashSet<LayerResult> local)
    {
        var seen = new HashSet<(Field, ZoneLevel)>();
        bool Reaches(Field field, ZoneLevel on) =>
            seen.Add((field, on))
            && (
                field is CellField || (field is PieceField piece && !StaysInside(piece, on))
                    ? field.Parts().Any(part => part is ResultField result && local.Contains(result.Result))
                    : field.Operands.Any(operand => Reaches(operand, (field as PieceField)?.Level ?? on))
            );
        return local.Count > 0 && Reaches(root, level);
    }
}
