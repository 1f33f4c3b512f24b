namespace Raster.Downscale.Cli;

/// <summary>The command line asks for something that cannot be done. The message gives the cause and what to do.</summary>
internal sealed class CallException(string message) : Exception(message);
