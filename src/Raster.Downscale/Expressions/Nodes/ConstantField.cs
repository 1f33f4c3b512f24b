using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

internal sealed class ConstantField(double value, Quantity quantity) : Field(quantity)
{
    public double Value => value;

    public override double[] Evaluate(Sites sites) => sites.Filled(value);
}
