namespace Raster.Downscale.Storage;

/// <summary>One number for each piece of a zone, in memory or in a file. Safe on any thread, as long as no two write one page.</summary>
internal sealed class PieceValues
{
    private const int PagesAtOnce = 64;

    private readonly double[]? _held;
    private readonly PageFile? _file;

    public PieceValues(double[] held) => (_held, Count) = (held, held.Length);

    /// <summary>Without addresses it starts as zeros, and without a file it stays so.</summary>
    public PieceValues(int count, PageFile? file, long[]? addresses = null) =>
        (Count, _file, Addresses) = (
            count,
            file,
            addresses ?? new long[file is null ? 0 : (count + PageFile.PageSize - 1) / PageFile.PageSize]
        );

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
            values.CopyTo(_held.AsSpan(first));
        for (var done = 0; _held is null && done < values.Length; done += PagesAtOnce * PageFile.PageSize)
        {
            var part = values.Slice(done, Math.Min(values.Length - done, PagesAtOnce * PageFile.PageSize));
            _file!.Write(
                part,
                Addresses.AsSpan((first + done) / PageFile.PageSize, (part.Length + PageFile.PageSize - 1) / PageFile.PageSize)
            );
        }
    }

    /// <summary>Some of the values, which the caller leaves as they are.</summary>
    public ReadOnlySpan<double> Read(int first, int count) => _held is null ? Fetch(first, new double[count]) : _held.AsSpan(first, count);

    /// <summary>The same, with room at hand for those that are not in memory.</summary>
    public ReadOnlySpan<double> Read(int first, int count, double[] spare) =>
        _held is null ? Fetch(first, spare.AsSpan(0, count)) : _held.AsSpan(first, count);

    /// <summary>All the values, which the caller leaves as they are.</summary>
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
        var spare = _held is null && !IsPlainlyZero ? new double[Math.Min(Count, PagesAtOnce * PageFile.PageSize)] : [];
        for (var first = 0; !IsPlainlyZero && first < Count; first += PagesAtOnce * PageFile.PageSize)
            copy.Write(first, Read(first, Math.Min(Count - first, PagesAtOnce * PageFile.PageSize), spare));
        return copy;
    }

    private Span<double> Fetch(int first, Span<double> values)
    {
        if (_file is null)
            values.Clear();
        for (var done = 0; _file is not null && done < values.Length;)
        {
            var (page, within) = Math.DivRem(first + done, PageFile.PageSize);
            var part = values.Slice(done, Math.Min(values.Length - done, PageFile.PageSize - within));
            _file.Read(Addresses[page], within, part);
            done += part.Length;
        }
        return values;
    }
}
