using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Win32.SafeHandles;

namespace Raster.Downscale.Storage;

/// <summary>
/// A file that is whole or is not there: a mark and format version, pages, an index in JSON, the index's offset, and a CRC-32C of all
/// before it. Numbers are little-endian.
/// </summary>
internal static class SealedFile
{
    public const int FormatVersion = 1;
    public const string DraftSuffix = ".draft";

    private const int HeadBytes = 16,
        TailBytes = 12;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    private static ReadOnlySpan<byte> Mark => "DOWNSCALE PT"u8;

    /// <summary>Has the pages written and takes their index. The file gets its name only once it is on the disk, and stays open.</summary>
    public static (PageFile File, T Index) Write<T>(string path, Func<PageFile, T> writePages)
    {
        var draft = $"{path}.{Path.GetRandomFileName()}{DraftSuffix}";
        var file = new PageFile(File.OpenHandle(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete), path);
        try
        {
            file.Append([.. Mark, .. BitConverter.GetBytes(FormatVersion)]);
            var index = writePages(file);
            var indexOffset = file.Append(JsonSerializer.SerializeToUtf8Bytes(index, Json));
            file.Append(BitConverter.GetBytes(indexOffset));
            file.Append(BitConverter.GetBytes(Checksum(file.Handle, file.Length)));
            RandomAccess.FlushToDisk(file.Handle);
            File.Move(draft, path, overwrite: true);
            return (file, index);
        }
        catch
        {
            file.Dispose();
            File.Delete(draft);
            throw;
        }
    }

    /// <summary>Null if there is no such file.</summary>
    /// <exception cref="InvalidDataException">It cannot be used. The message follows its name.</exception>
    public static (PageFile File, T Index)? Open<T>(string path)
    {
        if (!File.Exists(path))
            return null;
        var file = new PageFile(File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete), path);
        try
        {
            return (file, ReadIndex<T>(file));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static T ReadIndex<T>(PageFile file)
    {
        byte[] Read(long offset, long count)
        {
            var bytes = new byte[count];
            RandomAccess.Read(file.Handle, bytes, offset);
            return bytes;
        }

        var damage = new InvalidDataException("is damaged");
        if (file.Length < HeadBytes + TailBytes || !Read(0, Mark.Length).AsSpan().SequenceEqual(Mark))
            throw damage;
        var version = BinaryPrimitives.ReadInt32LittleEndian(Read(Mark.Length, 4));
        if (version != FormatVersion)
            throw new InvalidDataException($"has format version {version}, which this release does not read");

        var indexEnd = file.Length - TailBytes;
        var tail = Read(indexEnd, TailBytes);
        var indexOffset = BinaryPrimitives.ReadInt64LittleEndian(tail);
        var storedChecksum = BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(8));
        if (storedChecksum != Checksum(file.Handle, file.Length - 4) || indexOffset < HeadBytes || indexOffset >= indexEnd)
            throw damage;
        try
        {
            return JsonSerializer.Deserialize<T>(Read(indexOffset, indexEnd - indexOffset), Json) ?? throw damage;
        }
        catch (JsonException)
        {
            throw damage;
        }
    }

    private static uint Checksum(SafeFileHandle file, long length)
    {
        var crc = uint.MaxValue;
        var buffer = new byte[Math.Min(length, 1 << 18)];
        for (var done = 0L; done < length; done += buffer.Length)
        {
            var bytes = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - done));
            RandomAccess.Read(file, bytes, done);
            foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
                crc = BitOperations.Crc32C(crc, word);
            foreach (var rest in bytes[(bytes.Length / 8 * 8)..])
                crc = BitOperations.Crc32C(crc, rest);
        }
        return ~crc;
    }
}
