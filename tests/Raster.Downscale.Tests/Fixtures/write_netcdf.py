"""Writes the NetCDF files that a JSON list on the command line describes, exactly as described."""
import json
import sys

import numpy
from osgeo import gdal

gdal.UseExceptions()
TYPES = {"i2": gdal.GDT_Int16, "i4": gdal.GDT_Int32, "f4": gdal.GDT_Float32, "f8": gdal.GDT_Float64}


def describe(array, attributes, own_type):
    for name, value in attributes.items():
        if isinstance(value, str):
            array.CreateAttribute(name, [], gdal.ExtendedDataType.CreateString()).Write(value)
        else:
            values = numpy.atleast_1d(value).tolist()
            kind = gdal.GDT_Float64 if name in ("scale_factor", "add_offset") else own_type
            array.CreateAttribute(name, [len(values)], gdal.ExtendedDataType.Create(kind)).Write(values)


for file in json.load(open(sys.argv[1])):
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional(file["path"])
    root = dataset.GetRootGroup()
    dimensions = []
    for axis in file["axes"]:
        dimensions.append(root.CreateDimension(axis["name"], None, None, len(axis["values"])))
        coordinates = root.CreateMDArray(axis["name"], dimensions[-1:], gdal.ExtendedDataType.Create(gdal.GDT_Float64))
        describe(coordinates, axis["attributes"], gdal.GDT_Float64)
        coordinates.Write(numpy.array(axis["values"], "f8"))
    variable = root.CreateMDArray("v", dimensions, gdal.ExtendedDataType.Create(TYPES[file["type"]]))
    describe(variable, file["attributes"], TYPES[file["type"]])
    variable.Write(numpy.array(file["values"], file["type"]).reshape([len(axis["values"]) for axis in file["axes"]]))
    del variable, coordinates, dimensions, root, dataset
