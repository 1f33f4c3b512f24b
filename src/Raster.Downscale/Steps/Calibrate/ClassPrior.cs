using System.Numerics.Tensors;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Calibrate;

/// <summary>The prior of a <c>calibrate</c> step, whose classes need not be the same as those of the totals.</summary>
internal sealed class ClassPrior
{
    // Probabilities that are stored with two decimals may miss 1 by this much, and what they leave then says nothing.
    private const double RoundingOfShares = 0.03;

    // Leaves the remainder a way in everywhere, and lies above the rounding of single precision.
    private const double LeastRemainder = 1e-6;

    private readonly KeySpace _classes;
    private readonly KeySpace _bound;
    private readonly BoundInput _input;
    private readonly int[][] _ofGroup;
    private readonly bool _hasRemainder;
    private readonly bool _coversRemainder;
    private bool _areWeights;

    /// <summary><paramref name="classes"/> are the result's: those of the totals, and the remainder.</summary>
    public ClassPrior(
        CalibrateSettings settings,
        KeySpace classes,
        KeySpace groups,
        ZoneLevel level,
        StepContext context,
        Action<string> note
    )
    {
        var (scope, problems) = (new Scope(context, classes, level), new ProblemList());
        var (key, expression) = (classes.Names.Except(groups.Names).Single(), scope.Bind(settings.Prior));
        if (!expression.Keys.Contains(key) && expression.Keys.Except(classes.Names).FirstOrDefault() is { } stray)
        {
            throw settings.Prior.Location.Error(
                $"The prior is by {stray}, but '{settings.Totals}' is by {key}. Use the same column of classes in both."
            );
        }
        if (!expression.Keys.Contains(key) && settings.Remainder is null)
            note($"the prior does not differ by {key}, so each zone gets the same shares throughout.");
        expression.RequireKeysIn(classes, settings.Prior, $"'{settings.Totals}'");
        var own = expression.Keys.Contains(key) ? scope.KeySpaceOf(expression, settings.Prior.Location).Only([key]) : classes.Only([key]);

        // A prior that comes as one file or case for each class need have none for the remainder.
        var remainder = settings.Remainder?.Value;
        bool Covers(string value) =>
            value != remainder
            || (
                expression.Keys.Contains(key)
                && new ProblemList().Try(() => expression.For(groups.Choice(0).With([key], [value]))) is not null
            );
        List<string> known = [.. classes.ValuesOf(key).Where(value => own.Spelling(key, value) is not null && Covers(value))],
            lacking = [.. classes.ValuesOf(key).Except(known).Where(value => value != remainder)],
            surplus = [.. own.ValuesOf(key).Where(value => classes.Spelling(key, value) is null)];
        if (
            lacking.Count > 0
            && (
                known.Count == 0
                || surplus.Exists(value =>
                    remainder is null || lacking.Exists(other => !other.All(char.IsAsciiDigit) && Words.IsNear(other, value))
                )
            )
        )
        {
            throw settings.Totals.Location.Error(
                $"'{settings.Totals}' has the {key} {Words.List(lacking)}, which the prior lacks, "
                    + $"while the prior has {Words.List(surplus)}. Name the classes the same way in both."
            );
        }

        if (lacking.Count > 0)
            note($"the prior has nothing for {Words.List(lacking)}, so that is taken to be equally likely everywhere.");
        if (surplus.Count > 0)
        {
            note(
                $"'{settings.Totals}' has no figures for {Words.List(surplus)}, so that "
                    + (remainder is null ? "gets no land." : $"counts as '{remainder}'.")
            );
        }

        var choices = Enumerable
            .Range(0, groups.Count)
            .SelectMany(group => known.Concat(remainder is null ? [] : surplus).Select(value => groups.Choice(group).With([key], [value])));
        _bound = new KeySpace(classes.Names, choices.Select(choice => Array.ConvertAll(classes.Names, name => choice[name])));
        (_classes, _ofGroup, _hasRemainder) = (classes, groups.MembersIn(_bound), remainder is not null);
        _coversRemainder = surplus.Count > 0 || known.Contains(remainder ?? "");
        Inputs = new StepInputs(context, scope, problems);
        _input = Inputs.Bind(new StepInput("prior", settings.Prior, Takes.Share), level, _bound, $"'{settings.Totals}'")!;
        problems.ThrowIfAny();
    }

    public StepInputs Inputs { get; }

    /// <summary>Whether one zone's prior can change what the others' say of the remainder.</summary>
    public bool NeedsAllZones => _hasRemainder && !_coversRemainder;

    /// <summary>Decides for all zones at once what the prior says of a remainder that it does not cover. Returns a note on that.</summary>
    public string? SettleRemainder(ZoneLevel level, Workers workers)
    {
        if (!NeedsAllZones)
            return null;

        double LargestSum(int zone, int[] classes) =>
            Inputs.Read(level, [zone], (_input, classes)) is var data && data.Areas.Length > 0
                ? Sum(data[_input]!, data.Areas.Length).Max()
                : 0;
        var largest = workers.Map(level.Count, zone => _ofGroup.Max(classes => LargestSum(zone, classes))).Max();
        _areWeights = largest > 1 + RoundingOfShares;
        return _areWeights
            ? $"the priors add up to as much as {Words.Number(largest)}, so they are taken as weights, "
                + "beside which the remainder is equally likely everywhere. If they are per cent, divide them by 100."
            : "the priors are taken as probabilities, and the remainder's is what they leave of 1.";
    }

    /// <summary>
    /// The prior of some classes of one separate group, of which any remainder is the last. It is blind if it does not say how
    /// likely the remainder is beside the others.
    /// </summary>
    public (double[][] Prior, bool IsBlind, PieceData Data) Read(ZoneLevel level, int zone, int group, int[] classes, bool hasFigures)
    {
        var data = Inputs.Read(level, [zone], (_input, _ofGroup[group]));
        var byClass = _ofGroup[group].Zip(data[_input]!).ToLookup(own => _classes.Find(_bound.Choice(own.First)), own => own.Second);

        int[] counted = _hasRemainder ? classes[..^1] : classes;
        var others = Sum(counted.SelectMany(own => byClass[own]), data.Areas.Length);

        // In proportion to the others, so that a class without a prior opens no land that the prior closes.
        List<double[]> prior =
        [
            .. counted.Select(own => byClass[own].FirstOrDefault() ?? Array.ConvertAll(others, sum => sum / counted.Length)),
        ];
        if (!_hasRemainder)
            return ([.. prior], false, data);

        var own = byClass[classes[^1]].Concat(byClass[-1]).ToList();

        var isBlind = own.Count == 0 && (_areWeights || Array.TrueForAll(others, sum => sum is 0 or > 1 - RoundingOfShares));
        var rest = own.Count > 0 ? Sum(own, others.Length) : Array.ConvertAll(others, sum => !isBlind ? 1 - sum
                    : !hasFigures ? 0
                    : _areWeights ? 1
                    : sum);
        prior.Add([
            .. rest.Zip(others, (value, sum) => own.Count > 0 && value > 0 ? value : Math.Max(value, sum > 0 ? LeastRemainder * sum : 1)),
        ]);
        return ([.. prior], isBlind, data);
    }

    private static double[] Sum(IEnumerable<double[]> columns, int pieces)
    {
        var sum = new double[pieces];
        foreach (var column in columns)
            TensorPrimitives.Add<double>(sum, column, sum);
        return sum;
    }
}
