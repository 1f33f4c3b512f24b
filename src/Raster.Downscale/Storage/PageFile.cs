using System.Buffers;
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

    private const int BitmapBytes = PageSize / 8;

    // An address is offset << LengthBits | length | MissingFlag. Lengths are multiples of 8, which leaves the lowest bit free.
    private const int LengthBits = 16;
    private const long MissingFlag = 1;
    private const long LengthMask = (1 << LengthBits) - 2;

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
        var buffer = ArrayPool<byte>.Shared.Rent((values.Length * 8) + (addresses.Length * BitmapBytes) + 8);
        var length = 0;
        for (var page = 0; page < addresses.Length; page++)
        {
            var pageValues = values.Slice(page * PageSize, Math.Min(PageSize, values.Length - (page * PageSize)));
            var (used, isBackgroundMissing) = Encode(pageValues, buffer.AsSpan(length));
            var offsetInBuffer = used == 0 ? 0L : length;
            addresses[page] = (offsetInBuffer << LengthBits) | (uint)used | (isBackgroundMissing ? MissingFlag : 0);
            length += used;
        }

        var offset = length == 0 ? 0 : Append(buffer.AsSpan(0, length));
        foreach (ref var address in addresses)
        {
            // A page that is all background has no bytes, and so no offset.
            if (address > MissingFlag)
                address += offset << LengthBits;
        }
        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>Fills in a page's values, from one of them on.</summary>
    public void Read(long address, int first, Span<double> values)
    {
        values.Fill((address & MissingFlag) != 0 ? double.NaN : 0);
        Span<byte> bytes = stackalloc byte[(int)(address & LengthMask)];
        if (bytes.IsEmpty)
            return;
        if (RandomAccess.Read(handle, bytes, address >> LengthBits) != bytes.Length)
            throw new IOException($"{name} has been cut short while it was in use. Run again.");

        var numbers = MemoryMarshal.Cast<byte, double>(bytes[BitmapBytes..]);
        var bitmap = MemoryMarshal.Cast<byte, ulong>(bytes[..BitmapBytes]).ToArray();
        var next = 0;
        for (var word = 0; word * 64 < first + values.Length; word++)
        {
            for (var bits = bitmap[word]; bits != 0; bits &= bits - 1)
            {
                var at = (word * 64) + BitOperations.TrailingZeroCount(bits) - first;
                if ((uint)at < (uint)values.Length)
                    values[at] = numbers[next];
                next++;
            }
        }
    }

    public void Dispose() => handle.Dispose();

    private static (int Bytes, bool IsBackgroundMissing) Encode(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        if (!values.ContainsAnyExcept(0))
            return (0, false);

        var isBackgroundMissing = HasMoreMissingThanZeros(values);
        var numbers = MemoryMarshal.Cast<byte, double>(bytes[BitmapBytes..]);
        bytes[..BitmapBytes].Clear();
        var count = 0;
        for (var at = 0; at < values.Length; at++)
        {
            var isBackground = isBackgroundMissing ? double.IsNaN(values[at]) : values[at] == 0;
            if (isBackground)
                continue;
            bytes[at / 8] |= (byte)(1 << (at % 8));
            numbers[count++] = values[at];
        }
        return (count == 0 ? 0 : BitmapBytes + (count * 8), isBackgroundMissing);
    }

    private static bool HasMoreMissingThanZeros(ReadOnlySpan<double> values)
    {
        var lead = 0;
        foreach (var value in values)
        {
            if (double.IsNaN(value))
                lead++;
            else if (value == 0)
                lead--;
        }
        return lead > 0;
    }
}
