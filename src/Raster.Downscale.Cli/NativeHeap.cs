using System.Runtime.InteropServices;

namespace Raster.Downscale.Cli;

/// <summary>Tunes the C library's allocator, which GDAL uses. That affects the whole process, so only the command does it.</summary>
internal static class NativeHeap
{
    private const int TrimThreshold = -1,
        MapThreshold = -3;

    /// <summary>By default glibc hands GDAL's buffers back after each map, and takes them again a page fault at a time.</summary>
    public static void KeepFreedBuffers()
    {
        if (
            !OperatingSystem.IsLinux()
            || !NativeLibrary.TryLoad("libc.so.6", out var library)
            || !NativeLibrary.TryGetExport(library, "mallopt", out var address)
        )
        {
            return;
        }
        var set = Marshal.GetDelegateForFunctionPointer<SetOption>(address);
        set(MapThreshold, 16 << 20);
        set(TrimThreshold, 64 << 20);
    }

    private delegate int SetOption(int option, int value);
}
