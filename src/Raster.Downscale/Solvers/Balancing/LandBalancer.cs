namespace Raster.Downscale.Solvers.Balancing;

/// <summary>A production target that its crop cannot reach, whatever the others do.</summary>
internal readonly record struct OutOfReach(int Column, double Least, double Most);

/// <summary>How a <see cref="LandBalancer"/> came out. It failed if there are no values.</summary>
/// <param name="Passes">The passes over the rows.</param>
/// <param name="Error">The largest relative error of a target.</param>
internal sealed record LandBalance(int Passes, double Error)
{
    /// <summary>Areas, indexed [column][row].</summary>
    public double[][]? Values { get; init; }

    /// <summary>Whether each target is in reach alone, but not all together.</summary>
    public bool TargetsClash { get; init; }

    /// <summary>If they clash: the factor nearest 1 by which all can be scaled and met, to 0.1%; null if none was found.</summary>
    public double? ReachableShare { get; init; }
}

/// <summary>
/// Sequential downscaling (Fischer, Ermolieva, Ermoliev and van Velthuizen, IIASA IR-06-002, equations 6 to 9). Minimises the areas'
/// cross-entropy to the prior, so that every row's land is filled and production targets are met through yields, which are 1 if not
/// given. A target of NaN leaves its column free to take what remains.
/// </summary>
internal sealed class LandBalancer(
    double[] targets,
    double[][] prior,
    double[][]? yields,
    double[] land,
    double tolerance,
    Workers workers,
    ErrorTerms? errors = null
)
{
    private const int MostPassesForAShare = 100;
    private const int MostShares = 12;
    private const double ShareTolerance = 1e-5;

    private readonly KernelProblem _problem = new(Margins.ByColumn(land.Length, targets.Length), targets, prior)
    {
        Caps = new RowCaps(land, [.. land.Select(_ => true)]),
        Coefficients = yields,
        FitsPrior = false,
        Errors = errors,
    };

    /// <summary>A crop gives the most on all land open to it, and the least on the land that is open to it alone.</summary>
    public OutOfReach[] TargetsOutOfReach()
    {
        var least = new double[targets.Length];
        var most = new double[targets.Length];
        var openCrops = new int[land.Length];
        var lastOpenCrop = new int[land.Length];
        for (var j = 0; j < targets.Length; j++)
        {
            var cropPrior = prior[j];
            var cropYields = yields?[j];
            for (var row = 0; row < land.Length; row++)
            {
                if (cropPrior[row] > 0 && (targets[j] != 0 || cropYields?[row] == 0))
                {
                    openCrops[row]++;
                    lastOpenCrop[row] = j;
                    most[j] += land[row] * (cropYields?[row] ?? 1);
                }
            }
        }
        for (var row = 0; row < land.Length; row++)
        {
            if (openCrops[row] == 1)
                least[lastOpenCrop[row]] += land[row] * _problem.CoefficientOf(row, lastOpenCrop[row]);
        }
        return
        [
            .. Enumerable
                .Range(0, targets.Length)
                .Where(j => Math.Max(targets[j] - most[j], least[j] - targets[j]) > (tolerance * targets[j]) + (errors?.Bounds[j] ?? 0))
                .Select(j => new OutOfReach(j, least[j], most[j])),
        ];
    }

    public LandBalance Solve()
    {
        var solver = new NewtonSolver(_problem, tolerance, workers);
        var proof = FarkasTest.SolveOrCertify(solver, _problem, tolerance, NewtonSolver.DefaultMaxPasses);
        return new LandBalance(solver.Passes, solver.Error)
        {
            Values = solver.Error <= tolerance ? solver.Solution() : null,
            TargetsClash = proof is not null,
            ReachableShare = proof is null ? null : ReachableShare(proof),
        };
    }

    /// <summary>Each proof rules out the shares beyond its ratio of earnings to worth, so the next try goes just inside that.</summary>
    private double? ReachableShare(FarkasCertificate proof)
    {
        var share = 1.0;
        var targetsAreTooHigh = proof.Worth > 0;
        var inwards = targetsAreTooHigh ? 0.999 : 1.001;
        for (var attempt = 0; attempt < MostShares && proof.MostEarned / proof.Worth > 0; attempt++)
        {
            // A proof from the other side means that the last try stepped right across the feasible range, so try its edge.
            var steppedAcross = (proof.Worth > 0) != targetsAreTooHigh;
            share *= proof.MostEarned / proof.Worth * (steppedAcross ? 1 : inwards);
            var scaled = _problem with { Totals = Array.ConvertAll(targets, target => target * share) };
            var solver = new NewtonSolver(scaled, ShareTolerance, workers);
            var next = FarkasTest.SolveOrCertify(solver, scaled, ShareTolerance, MostPassesForAShare);
            if (next is null)
                return solver.Error <= ShareTolerance ? share : null;
            proof = next;
        }
        return null;
    }
}
