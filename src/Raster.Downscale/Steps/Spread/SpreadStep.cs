using System.Numerics.Tensors;
using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Spread;

/// <summary><c>spread</c>: lays each group's amounts evenly over its land, and adds the groups up.</summary>
internal sealed class SpreadStep : Step
{
    private readonly SpreadSettings _settings;
    private readonly KeySpace _groups;
    private readonly Regions _regions;
    private readonly StepInputs _inputs;
    private readonly BoundInput _weights;
    private readonly LayerResult _result;

    // Indexed [combination of the result][group].
    private readonly Field[][] _amounts;

    public SpreadStep(string name, SpreadSettings settings, StepContext context)
        : base(name, context)
    {
        var (problems, scope) = (new ProblemList(), new Scope(context));
        var groups = problems.Try(() => scope.Bind(settings.Groups))!;
        var amounts = problems.Try(() =>
            new Scope(context) { AbsentKeysAreMissing = true, SumsWhatIsKnown = true }.Bind(settings.Amounts)
        )!;
        problems.ThrowIfAny();
        if (groups.Keys is not [var key])
        {
            throw settings.Groups.Location.Error(
                $"'groups' needs exactly one key, such as group, but the keys of '{settings.Groups}' are {Words.List(groups.Keys)}."
            );
        }
        if (!amounts.Keys.Contains(key))
        {
            throw settings.Amounts.Location.Error(
                $"'{settings.Amounts}' must be by {key}, as '{settings.Groups}' is. Its keys are {Words.List(amounts.Keys)}."
            );
        }

        var (mapped, listed) = (scope.KeySpaceOf(groups, settings.Groups.Location), ListedIn(amounts, [key], settings.Amounts.Location));
        if (listed.ValuesOf(key).FirstOrDefault(value => mapped.Spelling(key, value) is null) is { } stray)
        {
            throw settings.Amounts.Location.Error(
                $"'{settings.Amounts}' has a {key} '{stray}', which '{settings.Groups}' lacks. "
                    + $"{Words.Suggest(stray, mapped.ValuesOf(key), "groups")}"
            );
        }
        var remainders = groups
            .ForAll(mapped)
            .SelectMany(field => field.Parts())
            .OfType<ResultField>()
            .Select(field => field.Result.Remainder)
            .ToHashSet();
        _groups = new KeySpace(
            [key],
            mapped.Combinations.Where(values => !remainders.Contains(values[0]) || listed.Spelling(key, values[0]) is not null)
        );

        var keys = ListedIn(amounts, [.. amounts.Keys.Except([key])], settings.Amounts.Location);
        var choices = Enumerable
            .Range(0, keys.Count)
            .SelectMany(k => _groups.Combinations.Select(group => keys.Choice(k).With([key], group)));
        var declared = context.Declare(settings.Amounts, settings.Unit, [.. choices.Select(amounts.For)]);
        var all = context.Conform(new StepInput("amount", settings.Amounts, Takes.Value), declared);
        _amounts = [.. all.Chunk(_groups.Count)];
        var weights = groups.ForAll(_groups);
        var level = FieldLevels.Finest(all);
        (_settings, _regions) = (
            settings,
            new Regions(level ?? FieldLevels.Finest(weights) ?? context.Domain.FirstLevel, isWhole: level is null)
        );
        if (!all.All(field => FieldLevels.IsConstantIn(_regions.Level, field)))
        {
            throw settings.Amounts.Location.Error(
                "'amounts' must be one number for each group in each zone, so it can use only numbers and tables of nested "
                    + "levels. To bring in a raster, multiply the result by it in a 'map' step."
            );
        }

        if (
            level?.Count > 1
            && !all.SelectMany(field => field.Parts()).OfType<TableField>().Any(field => field.Table.Keys.Names.Contains(key))
        )
        {
            Note(
                $"no table in '{settings.Amounts}' is by both {level.Name} and {key}, so each group's figure counts once in every "
                    + $"{level.Name}. To spread a total for the whole map, leave out the tables with zones."
            );
        }

        context.Prepare(all, _regions.Level);
        _inputs = new StepInputs(context, scope, problems);
        _weights = _inputs.Bind(
            new StepInput("probability", settings.Groups, weights[0].Quantity.Kind == Kind.Amount ? Takes.Weight : Takes.Value),
            _regions.Level,
            _groups,
            "a group"
        )!;
        problems.ThrowIfAny();
        var unit = QuantityRules.Common([.. all.Select(field => field.Quantity)]).Unit;
        CheckIsTotal(unit, context);
        _result = new LayerResult(name, _regions.Level, keys, Quantity.CellAmount(unit)) { TotalsLevel = level };
        Layers.Add(_result);
    }

    public override ZoneLevel[]? Span => _regions.Span;

    public override StepReport Check() => StepReport.Nothing;

    public override StepReport Run(Part part)
    {
        var regions = _regions.In(part);
        var done = Context.Workspace.Progress.Map(
            Name,
            regions.Length,
            job => _regions.PiecesIn(regions[job]),
            job => Spread(regions[job])
        );
        if (part.IsWhole && !Array.Exists(done, region => region.HasFigures))
        {
            throw _settings.Amounts.Location.Error(
                $"'{_settings.Amounts}' has no value for any group. Check that its tables spell their keys the same way."
            );
        }

        _inputs.ReportGaps(part, _regions.Level, done.SelectMany(region => region.Gaps), Note);
        if (regions.Where((_, job) => !done[job].HasFigures).ToList() is { Count: > 0 } absent)
        {
            Note(
                $"'{_settings.Amounts}' has no figures for {Words.List(absent.Select(_regions.Describe), 5)}, where the result has no data."
            );
        }
        if (done.SelectMany(region => region.Unknown).ToList() is { Count: > 0 } unknown)
        {
            Note(
                $"'{_settings.Amounts}' has no value, or only part of a sum, for {Words.List(unknown, 5)}. "
                    + "What is missing counts as 0, and a map with no figure in a zone has no data there. "
                    + Context.Dependencies.Tables.FirstOrDefault(table => table is { IsFromStep: false, AbsentIsZero: false })?.AdviceOnGaps
            );
        }
        return Tally([]);
    }

    public override StepReport Tally(List<ZoneOutcome> outcomes) =>
        new([$"{Words.Count(_result.Keys.Count, "map")} from {Words.Count(_groups.Count, "group")}"], []);

    /// <summary>A rate that is stated outright is refused. One that follows from an expression may lack a factor's unit.</summary>
    private void CheckIsTotal(Unit unit, StepContext context)
    {
        var amounts = _settings.Amounts;
        var isStated = _settings.Unit is not null || (context.HasTable(amounts.Value) && context.Table(amounts).Unit.IsDeclared);
        if (!unit.IsDeclared || !unit.IsPerArea)
            return;

        var message =
            $"'{amounts}' is in {unit.Name}, but 'amounts' takes each group's total. "
            + "Multiply it by the table of the groups' areas, and give the 'unit' of the product.";
        if (isStated)
            throw amounts.Location.Error(message);
        Warn(message);
    }

    /// <summary>
    /// All combinations of some keys that any part of the expression lists, so that no table's row is passed over unseen.
    /// </summary>
    private static KeySpace ListedIn(KeyedExpression amounts, string[] keys, SourceLocation location)
    {
        var sources = amounts.Sources.Select(source => source.Space).ToList();
        IEnumerable<KeyChoice> ChoicesOf(string[] some) =>
            sources
                .Where(space => !some.Except(space.Names).Any())
                .SelectMany(space => Enumerable.Range(0, space.Count).Select(k => space.Choice(k).Only(some)))
                .DistinctBy(choice => string.Join('\0', choice.Values.Values.Select(NameIndex.Fold)));

        var choices = ChoicesOf(keys).Any()
            ? ChoicesOf(keys)
            : keys.Aggregate((IEnumerable<KeyChoice>)[KeyChoice.None], (left, key) =>
                left.SelectMany(choice => ChoicesOf([key]).Select(right => choice.With([key], [right[key]])))
            );
        var combinations = choices
            .Take(KeySpace.MostCombinations + 1)
            .Select(choice => Array.ConvertAll(keys, key => choice[key]))
            .ToList();
        return combinations.Count is > 0 and <= KeySpace.MostCombinations
            ? new KeySpace(keys, combinations)
            : throw location.Error(
                $"The tables in 'amounts' must list from 1 to {Words.Number(KeySpace.MostCombinations)} combinations of {Words.List(keys)}."
            );
    }

    private (bool HasFigures, List<string> Unknown, List<PieceGaps> Gaps) Spread(int region)
    {
        var zones = _regions.ZonesOf(region);
        var sites = Sites.OnePieceOf(_regions.Level.Pieces, zones.MaxBy(zone => _regions.Level.Pieces.Zones[zone].Count));
        var amounts = Array.ConvertAll(_amounts, own => Array.ConvertAll(own, field => sites[field][0]));
        if (amounts.All(own => own.All(double.IsNaN)))
            return (false, [], []);

        var data = _inputs.Read(_regions.Level, zones, (_weights, [.. Enumerable.Range(0, _groups.Count)]));
        var (maps, unknown) = (Array.ConvertAll(amounts, _ => new double[data.Areas.Length]), new List<string>());
        foreach (var (group, weights) in data[_weights]!.Index())
        {
            double[] land =
                _weights.Input.Takes.Use == Use.Value ? [.. weights.Zip(data.Areas, (probability, area) => probability * area)] : weights;
            var size = land.Sum();
            foreach (var (k, own) in amounts.Index())
            {
                string Subject() =>
                    $"{_groups.Names[0]} {$"{_groups.Label(group)} {_result.Keys.Label(k)}".TrimEnd()} in {_regions.Describe(region)}";
                if (double.IsInfinity(own[group]))
                {
                    throw _settings.Amounts.Location.Error(
                        $"'{_settings.Amounts}' is infinite for {Subject()}. Look for a division by 0 or the log of 0."
                    );
                }
                if (size == 0 && Math.Abs(own[group]) > 0)
                {
                    throw _settings.Amounts.Location.Error(
                        $"'{_settings.Amounts}' is {Words.Value(own[group])} for {Subject()}, "
                            + $"but '{_settings.Groups}' gives that group no land there. Give it an area, or remove the amount."
                    );
                }
                if (
                    size > 0
                    && (double.IsNaN(own[group]) || _amounts[k][group].Parts().OfType<PartialSum>().Any(sum => sum.LacksTerm(sites)))
                )
                {
                    unknown.Add(Subject());
                }
                if (size > 0 && !double.IsNaN(own[group]))
                    TensorPrimitives.MultiplyAdd<double>(land, own[group] / size, maps[k], maps[k]);
            }
        }
        _regions.Store(_result, region, [.. maps.Select((map, k) => amounts[k].All(double.IsNaN) ? null : map)]);
        return (true, unknown, data.Gaps);
    }
}
