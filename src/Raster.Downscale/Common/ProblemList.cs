namespace Raster.Downscale.Common;

/// <summary>Collects problems, so that users hear of all of them at once. For one thread at a time.</summary>
internal sealed class ProblemList
{
    private const int MostReported = 200;

    private readonly List<Problem> _problems = [];
    private bool _failed;

    public IReadOnlyList<Problem> All => _problems;

    public bool Any => _failed || _problems.Count > 0;

    public void Add(SourceLocation location, string message) => _problems.Add(location.Problem(message));

    public void Add(IEnumerable<Problem> problems) => _problems.AddRange(problems);

    /// <summary>Does the work and keeps its problems for later. Returns whether there were none.</summary>
    public bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (PipelineException error)
        {
            _failed = true;
            Add(error.Problems);
            return false;
        }
    }

    /// <summary>The work's result, or null if it had problems.</summary>
    public T? Try<T>(Func<T?> work)
        where T : class
    {
        T? result = null;
        Try(() =>
        {
            result = work();
        });
        return result;
    }

    public void ThrowIfAny()
    {
        if (Any)
            throw new PipelineException([.. _problems.Distinct().Take(MostReported)]);
    }
}
