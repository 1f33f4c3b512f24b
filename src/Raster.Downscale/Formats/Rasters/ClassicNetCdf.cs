using System.Buffers.Binary;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>The NetCDF library reads zeros past the end of a classic file, so one that is cut short must be told by its header.</summary>
internal sealed class ClassicNetCdf(Stream stream, int version)
{
    private static readonly int[] BytesOfType = [0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];

    public static bool IsCutShort(string path)
    {
        using var stream = File.OpenRead(path);
        var mark = new byte[4];
        if (stream.ReadAtLeast(mark, 4, throwOnEndOfStream: false) < 4 || mark is not [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5])
            return false;
        try
        {
            return new ClassicNetCdf(stream, mark[3]).EndOfData() > stream.Length;
        }
        catch (Exception error) when (error is IOException or ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            return true;
        }
    }

    private double EndOfData()
    {
        var records = Size();
        var dimensions = List(Size);
        List(Attribute);
        var variables = List(() =>
        {
            var shape = new List<long>();
            for (var rank = Size(); rank > 0; rank--)
                shape.Add(dimensions[checked((int)Size())]);
            List(Attribute);
            var bytes = shape.Where(length => length > 0).Aggregate((double)BytesOfType[Number(4)], (product, length) => product * length);
            Size();
            return (IsByRecord: shape is [0, ..], Bytes: bytes, Start: Number(version == 1 ? 4 : 8));
        });

        // Padding is left out, which errs on the side of a whole file.
        var stride = variables.Where(variable => variable.IsByRecord).Sum(variable => variable.Bytes);
        return variables
            .Where(variable => !variable.IsByRecord || records > 0)
            .Select(variable => variable.Start + variable.Bytes + (variable.IsByRecord ? (records - 1) * stride : 0))
            .DefaultIfEmpty(0)
            .Max();
    }

    private List<T> List<T>(Func<T> readAfterName)
    {
        Number(4);
        var items = new List<T>();
        for (var count = Size(); count > 0; count--)
        {
            Skip(Size());
            items.Add(readAfterName());
        }
        return items;
    }

    private long Attribute() => Skip(BytesOfType[Number(4)] * Size());

    private long Skip(long bytes) => stream.Seek(checked((long)(ulong)bytes + 3) / 4 * 4, SeekOrigin.Current);

    private long Size() => Number(version == 5 ? 8 : 4);

    private long Number(int bytes)
    {
        Span<byte> buffer = stackalloc byte[bytes];
        stream.ReadExactly(buffer);
        return bytes == 4 ? BinaryPrimitives.ReadInt32BigEndian(buffer) : BinaryPrimitives.ReadInt64BigEndian(buffer);
    }
}
