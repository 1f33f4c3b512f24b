using Raster.Downscale.Storage;

namespace Raster.Downscale.Reports;

/// <summary>The swap of a folder's outputs, whose manifest is run.json.</summary>
internal sealed class Changeover(string folder)
    : FileSwap(folder, RunRecord.FileName, RunRecord.FilesListedIn, OutputFolder.IsOutputIn);
