using Microsoft.Win32.SafeHandles;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>An open file. For one thread at a time.</summary>
internal sealed class Dataset() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    /// <summary>GDAL's short name for its format.</summary>
    public string Driver => Native.Text(Native.GDALGetDriverShortName(Native.GDALGetDatasetDriver(this)));

    /// <summary>The files that it is made of, such as a shapefile's parts or a VRT's sources.</summary>
    public List<string> Files()
    {
        var list = Native.GDALGetFileList(this);
        var files = Native.TextList(list);
        Native.CSLDestroy(list);
        return files;
    }

    protected override bool ReleaseHandle()
    {
        Native.GDALClose(handle);
        return true;
    }
}

internal sealed class SpatialReference() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OSRRelease(handle);
        return true;
    }
}

/// <summary>For one thread at a time.</summary>
internal sealed class Transformation() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OCTDestroyCoordinateTransformation(handle);
        return true;
    }
}
