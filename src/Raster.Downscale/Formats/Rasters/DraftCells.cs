using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>A whole map's cells outside the managed heap, which may have no gap of this size when it is held to a budget.</summary>
internal sealed unsafe partial class DraftCells : IDisposable
{
    private const int HugePage = 2 << 20,
        AdviseHugePages = 14;

    public DraftCells(int count, float fill)
    {
        var bytes = (nuint)count * sizeof(float);
        Address = (nint)NativeMemory.AlignedAlloc(bytes, HugePage);

        // Small pages cost a fault for every thousand cells. A system that declines the advice is only slower.
        if (OperatingSystem.IsLinux() && bytes >= HugePage)
            _ = Advise(Address, bytes, AdviseHugePages);
        new Span<float>((void*)Address, count).Fill(fill);
    }

    public nint Address { get; private set; }

    public void Dispose()
    {
        NativeMemory.AlignedFree((void*)Address);
        Address = 0;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint bytes, int advice);
}
