namespace Raster.Downscale.Tests.Common;

public class WorkersTests
{
    [Fact]
    public void Nested_loops_do_every_item_once_and_keep_to_the_budget()
    {
        var (workers, busy, counts) = (new Workers(3), 0, new int[20, 30]);
        workers.For(20, outer => workers.For(30, inner =>
            {
                Assert.InRange(Interlocked.Increment(ref busy), 1, 3);
                Interlocked.Increment(ref counts[outer, inner]);
                Thread.Yield();
                Interlocked.Decrement(ref busy);
            }));
        Assert.All(counts.Cast<int>(), count => Assert.Equal(1, count));
    }

    [Fact]
    public void A_thread_that_runs_out_of_zones_joins_the_one_that_is_left()
    {
        var (workers, threads) = (new Workers(2), new HashSet<int>());
        workers.For(2, zone =>
        {
            for (var pass = 0; zone == 1 && threads.Count < 2 && pass < 5000; pass++)
            {
                threads.Clear();
                workers.For(4, _ =>
                {
                    Thread.Sleep(1);
                    lock (threads)
                        threads.Add(Environment.CurrentManagedThreadId);
                });
            }
        });
        Assert.Equal(2, threads.Count);
    }

    [Fact]
    public void The_lowest_failing_item_is_the_one_reported()
    {
        var error = Assert.Throws<InvalidOperationException>(() => new Workers(4).For(50, index =>
            {
                Thread.Sleep(index == 3 ? 30 : 0);
                if (index >= 3)
                    throw new InvalidOperationException($"{index}");
            }));
        Assert.Equal("3", error.Message);
    }
}
