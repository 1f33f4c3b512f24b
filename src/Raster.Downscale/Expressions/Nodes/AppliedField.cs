using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>An operation on some fields.</summary>
internal sealed class AppliedField(Operation operation, Quantity quantity, Field[] operands) : Field(quantity, operands)
{
    public Operation Operation => operation;

    public override double[] Evaluate(Sites sites)
    {
        var result = new double[sites.Count];
        operation.Apply([.. Operands.Select(operand => sites[operand])], result);
        return result;
    }
}
