namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>How correlation falls with h, the distance over the range.</summary>
internal enum CorrelationShape
{
    /// <summary>exp(-h), for a rough surface.</summary>
    Exponential,

    /// <summary>(1 + h) exp(-h), for a smooth one: Matérn's with smoothness 3/2.</summary>
    Matern,
}

/// <summary>A part of the errors that is correlated over some range. Its sill is a matrix over the variables, row by row.</summary>
internal sealed record Structure(double Range, double[] Sill);

/// <summary>A mean correlation, and its derivatives by the logarithm of the range, by the stretch and by the shear.</summary>
internal record struct Correlation(double Value, double ByRange, double ByStretch, double ByShear);

/// <summary>Keyzer's P P', as a linear model of coregionalisation: a part that is a site's own, and spatial structures.</summary>
internal sealed record Covariance(int Variables, double[] Nugget, Structure[] Structures)
{
    public CorrelationShape Shape { get; init; }

    /// <summary>With <see cref="Shear"/>, how ranges differ by direction; both are 0 where they do not.</summary>
    public double Stretch { get; init; }

    public double Shear { get; init; }

    public static double[] Diagonal(double[] values) => [.. values.SelectMany((value, k) => values.Select((_, l) => k == l ? value : 0))];

    /// <summary>Where a spot lies once the land is so deformed that ranges are the same in all directions.</summary>
    public Position Warp(Position at) => new((Math.Exp(Stretch) * at.X) + (Shear * at.Y), Math.Exp(-Stretch) * at.Y, at.Z);

    public double VarianceOf(int variable) =>
        Structures.Sum(structure => structure.Sill[variable * (Variables + 1)]) + Nugget[variable * (Variables + 1)];

    /// <summary>The covariance of the variables times some factors.</summary>
    public Covariance Times(double[] factors)
    {
        double[] Scaled(double[] matrix) => [.. matrix.Select((value, at) => value * factors[at / Variables] * factors[at % Variables])];
        return this with
        {
            Nugget = Scaled(Nugget),
            Structures = Array.ConvertAll(Structures, structure => structure with { Sill = Scaled(structure.Sill) }),
        };
    }

    /// <summary>Fills in each structure's correlation, averaged over the sites of two supports.</summary>
    public void Correlate(Support first, Support second, Span<Correlation> correlations)
    {
        correlations.Clear();
        var widen = Math.Exp(Stretch);
        for (var i = 0; i < first.Sites.Length; i++)
        {
            for (var j = 0; j < second.Sites.Length; j++)
            {
                Position a = first.Sites[i].At,
                    b = second.Sites[j].At;
                double east = widen * (a.X - b.X),
                    u = east + (Shear * (a.Y - b.Y)),
                    v = (a.Y - b.Y) / widen,
                    squared = (u * u) + (v * v) + ((a.Z - b.Z) * (a.Z - b.Z));
                for (var s = 0; s < correlations.Length; s++)
                {
                    var h = Math.Sqrt(squared) / Structures[s].Range;
                    var decay = first.Weights[i] * second.Weights[j] * Math.Exp(-Math.Min(h, 200));
                    var byRange = h * decay * (Shape == CorrelationShape.Matern ? h : 1);
                    var bySquared = squared > 0 ? -byRange / squared : 0;
                    ref var sum = ref correlations[s];
                    sum = new Correlation(
                        sum.Value + (Shape == CorrelationShape.Matern ? (1 + h) * decay : decay),
                        sum.ByRange + byRange,
                        sum.ByStretch + (bySquared * ((u * east) - (v * v))),
                        sum.ByShear + (bySquared * u * (a.Y - b.Y))
                    );
                }
            }
        }
    }

    /// <summary>The covariance of two variables, given the structures' correlations and how much of the nugget they share.</summary>
    public double Of(int first, int second, ReadOnlySpan<Correlation> correlations, double nuggetShare)
    {
        var sum = nuggetShare * Nugget[(first * Variables) + second];
        for (var s = 0; s < correlations.Length; s++)
            sum += correlations[s].Value * Structures[s].Sill[(first * Variables) + second];
        return sum;
    }
}
