namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>Seeded fractal value noise: smooth, about -1 to 1, and the same at a point whatever raster samples it.</summary>
internal sealed class Noise(int seed, double wavelength, int octaves)
{
    public double At(double x, double y)
    {
        double sum = 0,
            weight = 1;
        (x, y) = (x / wavelength, y / wavelength);
        for (var octave = 0; octave < octaves; octave++)
        {
            sum += weight * Smooth(x, y, octave);
            // Turned at each octave, which hides the lattice.
            (x, y, weight) = ((1.6 * x) + (1.2 * y) + 17.3, (1.6 * y) - (1.2 * x) + 5.9, weight / 2);
        }
        return sum / 1.3;
    }

    private double Smooth(double x, double y, int octave)
    {
        static double Ease(double t) => t * t * (3 - (2 * t));
        int i = (int)Math.Floor(x),
            j = (int)Math.Floor(y);
        double across = Ease(x - i),
            up = Ease(y - j);
        return double.Lerp(
            double.Lerp(Corner(i, j, octave), Corner(i + 1, j, octave), across),
            double.Lerp(Corner(i, j + 1, octave), Corner(i + 1, j + 1, octave), across),
            up
        );
    }

    private double Corner(int i, int j, int octave)
    {
        var bits = ((ulong)(uint)i << 32 | (uint)j) + ((ulong)((seed * 31L) + octave) * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((bits ^ (bits >> 31)) >> 11) / (double)(1L << 52) - 1;
    }
}
