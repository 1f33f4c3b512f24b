using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>A learned prior: the base times the exponential of an intercept, a regression, trees and a smooth field.</summary>
internal sealed record PriorModel(RegressionFit Regression, Forest? Trees, FieldFit Field)
{
    // On new land a regression may put a whole state far below this share of its mean, and its contrasts there mean nothing.
    private const double FloorOnNewLand = 0.05;

    private const double ShareOfFieldOnNewLand = 0.35;
    private const double UnexplainedForFullCaution = 0.15;

    /// <summary>The base itself.</summary>
    public static PriorModel None { get; } = new(RegressionFit.None, null, FieldFit.None);

    /// <summary>Puts different fits on one scale.</summary>
    public double Intercept { get; init; }

    /// <summary>The log of the regression's mean factor over all land.</summary>
    public double RegressionLevel { get; init; }

    /// <summary>The regression and the trees explain the same figures, so their logs are averaged.</summary>
    public double ShareOfTrees { get; init; }

    /// <summary>See <see cref="Saturation.HighestDensity"/>.</summary>
    public double? HighestDensity { get; init; }

    public bool HasRegression => Regression.Coefficients.Length > 0;

    public bool HasField => Field.Heights.Length > 0;

    public bool IsBase => !HasRegression && Trees is null && Field.Slopes.Length == 0 && !HasField;

    /// <summary>
    /// From 0 for a regression that predicts held-out figures exactly, to 1 for the usual one that needs trees and guards.
    /// </summary>
    public double Caution => Math.Min(1, Regression.Unexplained / UnexplainedForFullCaution);

    /// <summary>An exponential that stays finite, and above 0, in any sum.</summary>
    public static double Factor(double log) => Math.Exp(Math.Clamp(log, -60, 60));

    /// <summary>The log of what multiplies each piece's base. New land is a parent in which the fit saw no small zone.</summary>
    public double[] Logs(Design design, bool isNewLand = false)
    {
        var isCautious = isNewLand && HasRegression;
        var logs = new double[design.Count];
        design.AddTerms(Regression.Coefficients, logs);

        var floor = FloorOnNewLand * Caution;
        for (var piece = 0; piece < logs.Length; piece++)
        {
            var log = logs[piece] - RegressionLevel;
            if (isCautious)
                log = Math.Log(floor + ((1 - floor) * Factor(log)));
            logs[piece] = Intercept + ((1 - ShareOfTrees) * log);
        }
        if (Trees is not null)
            TensorPrimitives.MultiplyAdd<double>(Trees.Logs(design), ShareOfTrees, logs, logs);
        design.AddTerms(Field.Slopes, logs);
        design.AddField(Field.Heights, isCautious ? ShareOfFieldOnNewLand : 1, logs);
        return logs;
    }
}
