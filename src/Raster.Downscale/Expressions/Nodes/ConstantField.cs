namespace Raster.Downscale.Expressions.Nodes;

internal sealed class ConstantField(double value) : Field
{
    public double Value => value;

    public override double[] Evaluate(Sites sites) => sites.Filled(value);
}
