using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Raster.Downscale.Storage;

/// <summary>
/// A file of pages of numbers, written once and read in any order. A page is a bit for each number that differs from the page's
/// background, 0 or missing, and then those numbers. Its address holds its offset, its length and that background. Safe on any thread.
/// </summary>
internal sealed class PageFile(SafeFileHandle handle, string name) : IDisposable
{
    public const int PageSize = 2048;

    private const int MapBytes = PageSize / 8,
        LengthBits = 16;

    private long _length = RandomAccess.GetLength(handle);

    public SafeFileHandle Handle => handle;

    public long Length => Interlocked.Read(ref _length);

    /// <summary>A file that is gone when it is closed, and where the system allows it, also when the process is killed.</summary>
    public static PageFile Scratch(string folder)
    {
        var path = Path.Combine(folder, ".downscale-" + Path.GetRandomFileName());
        var handle = File.OpenHandle(
            path,
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.Delete,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return new PageFile(handle, $"a scratch file in {folder}");
    }

    /// <summary>Returns the offset that the bytes got.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        var offset = Interlocked.Add(ref _length, bytes.Length) - bytes.Length;
        try
        {
            RandomAccess.Write(handle, bytes, offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw new IOException(
                $"There is no room for {name}. Free some space and run again; earlier outputs are as they were. {error.Message}"
            );
        }
        return offset;
    }

    /// <summary>Stores values as pages, with one write for all, and fills in their addresses. A page of zeros has the address 0.</summary>
    public void Write(ReadOnlySpan<double> values, Span<long> addresses)
    {
        var (buffer, length) = (System.Buffers.ArrayPool<byte>.Shared.Rent((values.Length * 8) + (addresses.Length * MapBytes) + 8), 0);
        for (var page = 0; page < addresses.Length; page++)
        {
            var own = values.Slice(page * PageSize, Math.Min(PageSize, values.Length - (page * PageSize)));
            var (used, isMissing) = Encode(own, buffer.AsSpan(length));
            addresses[page] = ((used == 0 ? 0L : length) << LengthBits) | (uint)used | (isMissing ? 1L : 0);
            length += used;
        }

        var offset = length == 0 ? 0 : Append(buffer.AsSpan(0, length));
        foreach (ref var address in addresses)
            address += address > 1 ? offset << LengthBits : 0;
        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>Fills in a page's values, from one of them on.</summary>
    public void Read(long address, int first, Span<double> values)
    {
        values.Fill((address & 1) == 1 ? double.NaN : 0);
        Span<byte> bytes = stackalloc byte[(int)(address & ((1 << LengthBits) - 2))];
        if (bytes.IsEmpty)
            return;
        if (RandomAccess.Read(handle, bytes, address >> LengthBits) != bytes.Length)
            throw new IOException($"{name} has been cut short while it was in use. Run again.");

        var numbers = MemoryMarshal.Cast<byte, double>(bytes[MapBytes..]);
        var (map, next) = (MemoryMarshal.Cast<byte, ulong>(bytes[..MapBytes]).ToArray(), 0);
        for (var word = 0; word * 64 < first + values.Length; word++)
        {
            for (var bits = map[word]; bits != 0; bits &= bits - 1, next++)
            {
                if ((word * 64) + BitOperations.TrailingZeroCount(bits) - first is var at && (uint)at < (uint)values.Length)
                    values[at] = numbers[next];
            }
        }
    }

    public void Dispose() => handle.Dispose();

    private static (int Bytes, bool IsMissing) Encode(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        if (!values.ContainsAnyExcept(0))
            return (0, false);

        var (missing, count) = (0, 0);
        foreach (var value in values)
        {
            missing +=
                double.IsNaN(value) ? 1
                : value == 0 ? -1
                : 0;
        }
        var numbers = MemoryMarshal.Cast<byte, double>(bytes[MapBytes..]);
        bytes[..MapBytes].Clear();
        for (var at = 0; at < values.Length; at++)
        {
            if (missing > 0 ? double.IsNaN(values[at]) : values[at] == 0)
                continue;
            bytes[at / 8] |= (byte)(1 << (at % 8));
            numbers[count++] = values[at];
        }
        return (count == 0 ? 0 : MapBytes + (count * 8), missing > 0);
    }
}
