namespace Raster.Downscale.Storage;

/// <summary>One number for each piece of a zone, in memory or in a file. Safe on any thread, as long as no two write one page.</summary>
internal sealed class PieceValues
{
    private const int ValuesAtOnce = 64 * PageFile.PageSize;

    private readonly double[]? _held;
    private readonly PageFile? _file;

    public PieceValues(double[] held)
    {
        _held = held;
        Count = held.Length;
    }

    /// <summary>Without addresses it starts as zeros, and without a file it stays so.</summary>
    public PieceValues(int count, PageFile? file, long[]? addresses = null)
    {
        Count = count;
        _file = file;
        Addresses = addresses ?? new long[file is null ? 0 : PagesFor(count)];
    }

    public int Count { get; }

    public long[] Addresses { get; } = [];

    /// <summary>The memory that it takes.</summary>
    public long Bytes => 8L * (_held?.Length ?? 0);

    /// <summary>Whether it is known, without reading, that all are 0.</summary>
    public bool IsPlainlyZero => _held is null && !Addresses.AsSpan().ContainsAnyExcept(0);

    /// <summary>Fills in some values. They must start a page, and end one or end the zone.</summary>
    public void Write(int first, ReadOnlySpan<double> values)
    {
        if (_held is not null)
        {
            values.CopyTo(_held.AsSpan(first));
            return;
        }
        for (var done = 0; done < values.Length; done += ValuesAtOnce)
        {
            var part = values.Slice(done, Math.Min(values.Length - done, ValuesAtOnce));
            var firstPage = (first + done) / PageFile.PageSize;
            _file!.Write(part, Addresses.AsSpan(firstPage, PagesFor(part.Length)));
        }
    }

    /// <summary>Some of the values. The caller must not change them.</summary>
    public ReadOnlySpan<double> Read(int first, int count) => _held is null ? Fetch(first, new double[count]) : _held.AsSpan(first, count);

    /// <summary>The same, read into <paramref name="spare"/> if they are not in memory.</summary>
    public ReadOnlySpan<double> Read(int first, int count, double[] spare) =>
        _held is null ? Fetch(first, spare.AsSpan(0, count)) : _held.AsSpan(first, count);

    /// <summary>All the values. The caller must not change them.</summary>
    public double[] ToArray()
    {
        var values = _held ?? new double[Count];
        if (_held is null && _file is not null)
            Fetch(0, values);
        return values;
    }

    public PieceValues CopyTo(PageFile file)
    {
        var copy = new PieceValues(Count, file);
        if (IsPlainlyZero)
            return copy;

        var spare = _held is null ? new double[Math.Min(Count, ValuesAtOnce)] : [];
        for (var first = 0; first < Count; first += ValuesAtOnce)
            copy.Write(first, Read(first, Math.Min(Count - first, ValuesAtOnce), spare));
        return copy;
    }

    private static int PagesFor(int count) => (count + PageFile.PageSize - 1) / PageFile.PageSize;

    private Span<double> Fetch(int first, Span<double> values)
    {
        if (_file is null)
        {
            values.Clear();
            return values;
        }

        var done = 0;
        while (done < values.Length)
        {
            var (page, within) = Math.DivRem(first + done, PageFile.PageSize);
            var part = values.Slice(done, Math.Min(values.Length - done, PageFile.PageSize - within));
            _file.Read(Addresses[page], within, part);
            done += part.Length;
        }
        return values;
    }
}
