using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>A small zone: its pieces' bases and terms, and its figure.</summary>
/// <param name="Bases">The base prior of each piece.</param>
/// <param name="Terms">Piece by piece, each padded to whole vectors. Single precision, since a fit's time goes into reading them.</param>
/// <param name="Figure">What was observed.</param>
internal sealed record ObservedZone(ReadOnlyMemory<double> Bases, ReadOnlyMemory<float> Terms, double Figure)
{
    /// <summary>The length that a piece's terms are padded to.</summary>
    public static int Padded(int terms) => (terms + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    /// <summary>
    /// The logarithm of the sum of base x exp(terms . coefficients). Fills in the terms' mean by those amounts, if there is room for it.
    /// </summary>
    public double LogAmount(ReadOnlySpan<double> coefficients, Span<double> means)
    {
        Span<double> padded = stackalloc double[Padded(coefficients.Length)];
        coefficients.CopyTo(padded);
        var halves = MemoryMarshal.Cast<double, Vector<double>>(padded);
        var bases = Bases.Span;
        var terms = MemoryMarshal.Cast<float, Vector<float>>(Terms.Span);
        var stride = terms.Length / bases.Length;
        var length = padded.Length / Vector<float>.Count;

        Span<double> amounts = bases.Length <= 256 ? stackalloc double[bases.Length] : new double[bases.Length];
        for (var piece = 0; piece < amounts.Length; piece++)
        {
            var row = terms.Slice(piece * stride, length);
            Vector<double> low = default,
                high = default;
            for (var v = 0; v < row.Length; v++)
            {
                low = Vector.MultiplyAddEstimate(Vector.WidenLower(row[v]), halves[2 * v], low);
                high = Vector.MultiplyAddEstimate(Vector.WidenUpper(row[v]), halves[(2 * v) + 1], high);
            }
            amounts[piece] = Vector.Sum(low + high);
        }

        var largest = TensorPrimitives.Max<double>(amounts);
        var sum = 0.0;
        for (var piece = 0; piece < amounts.Length; piece++)
        {
            amounts[piece] = bases[piece] * Math.Exp(amounts[piece] - largest);
            sum += amounts[piece];
        }

        halves.Clear();
        for (var piece = 0; !means.IsEmpty && piece < amounts.Length; piece++)
        {
            var row = terms.Slice(piece * stride, length);
            var share = new Vector<double>(amounts[piece] / sum);
            for (var v = 0; v < row.Length; v++)
            {
                halves[2 * v] = Vector.MultiplyAddEstimate(Vector.WidenLower(row[v]), share, halves[2 * v]);
                halves[(2 * v) + 1] = Vector.MultiplyAddEstimate(Vector.WidenUpper(row[v]), share, halves[(2 * v) + 1]);
            }
        }
        padded[..means.Length].CopyTo(means);
        return largest + Math.Log(sum);
    }
}
