using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>An operation on some fields.</summary>
internal sealed class AppliedField(Operation operation, Quantity quantity, Field[] operands) : Field(quantity, operands)
{
    public Operation Operation => operation;

    /// <summary>The least among the operands without which it has no value.</summary>
    public override Field? KnownShare => field ??= LeastShare();

    public override double[] Evaluate(Sites sites)
    {
        var result = new double[sites.Count];
        operation.Apply([.. Operands.Select(operand => sites[operand])], result);
        return result;
    }

    private Field? LeastShare()
    {
        if (operation == Operation.Coalesce)
            return null;
        var needed = operation == Operation.If ? Operands.Take(1) : Operands;
        Field[] shares = [.. needed.Select(operand => operand.KnownShare).OfType<Field>().Distinct()];
        return shares.Length > 1 ? new AppliedField(Operation.Min, shares[0].Quantity, shares) : shares.FirstOrDefault();
    }
}
