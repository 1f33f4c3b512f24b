using Raster.Downscale.Planning;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>A pipeline with every name looked up. Each step holds its dependencies.</summary>
/// <param name="Steps">The steps that are sound, in order.</param>
/// <param name="Symbols">What the names stand for.</param>
/// <param name="Grid">The grid, with its zones and rasters.</param>
internal sealed record Plan(List<Step> Steps, SymbolTable Symbols, GridContext Grid);
