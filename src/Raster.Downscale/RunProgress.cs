namespace Raster.Downscale;

/// <summary>How far a run has come. Reports arrive one at a time, but on any thread.</summary>
/// <param name="Stage">What is being done, such as reading the zones or running a step.</param>
/// <param name="Done">The parts of the stage that are finished.</param>
/// <param name="Total">The parts that the stage has.</param>
public sealed record RunProgress(string Stage, int Done, int Total);
