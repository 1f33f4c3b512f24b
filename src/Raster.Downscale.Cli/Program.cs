using System.Text;
using Raster.Downscale.Cli;

NativeHeap.KeepFreedBuffers();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return new Commands(Console.Out, Console.Error, isTerminal) { OnMemory = HoldHeapTo }.Run(args);

// Near its limit the collector compacts and gives memory back. Below a floor that would only turn a tight budget into a failure.
static void HoldHeapTo(long bytes)
{
    const long Floor = 1500L << 20;
    var limit = Math.Max(Floor, bytes / 10 * 9);
    if (limit >= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        return;
    AppContext.SetData("GCHeapHardLimit", (ulong)limit);
    GC.RefreshMemoryLimit();
}
