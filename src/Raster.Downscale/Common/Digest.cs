using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Raster.Downscale.Common;

/// <summary>
/// Builds a SHA-256 hash of some things. Each is added with its length, so that different lists never run together alike.
/// </summary>
internal sealed class Digest
{
    private readonly IncrementalHash _hash;

    private Digest(IncrementalHash hash) => _hash = hash;

    public static string Of(Action<Digest> fill)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        fill(new Digest(hash));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public static string Of(IEnumerable<string?> texts) => Of(digest => digest.Add(texts));

    public void Add(params IEnumerable<string?> texts)
    {
        foreach (var text in texts)
            AddNumbers(text.AsSpan());
        _hash.AppendData(BitConverter.GetBytes(-1));
    }

    public void AddNumbers<T>(ReadOnlySpan<T> numbers)
        where T : unmanaged
    {
        _hash.AppendData(BitConverter.GetBytes(numbers.Length));
        _hash.AppendData(MemoryMarshal.AsBytes(numbers));
    }
}
