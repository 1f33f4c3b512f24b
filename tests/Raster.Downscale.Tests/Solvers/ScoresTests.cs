using Raster.Downscale.Solvers;

namespace Raster.Downscale.Tests.Solvers;

public class ScoresTests
{
    [Fact]
    public void Scores_match_a_hand_calculation_and_skip_unknown_zones()
    {
        // About the means 2 and 3: sxy = 3, sxx = 2, syy = 6. The errors are 1, 0 and 2.
        var scores = Scores.Of(
            [
                [1, 2, 3, 9, double.NaN],
            ],
            [
                [2, 2, 5, double.NaN, 9],
            ]
        )[0];
        Expect.Close(
            [3, 0.75, Math.Sqrt(5.0 / 3), 1, 100.0 / 3, double.NaN],
            [scores.N, scores.R2, scores.Rmse, scores.Mae, scores.Wpape, scores.Dig]
        );
    }

    [Fact]
    public void The_information_gain_runs_from_0_for_the_overall_mix_to_100_for_the_truth()
    {
        double[][] truth =
        [
            [8, 2],
            [2, 8],
        ];
        Expect.Close([100, 100], Scores.Of(truth, truth).Select(scores => scores.Dig));
        Expect.Close(
            [0, 0],
            Scores
                .Of(
                    [
                        [5, 5],
                        [5, 5],
                    ],
                    truth
                )
                .Select(scores => scores.Dig)
        );

        // By symmetry each key has half of the paper's two sums.
        var gain =
            1 - (((0.7 * Math.Log(0.7 / 0.8)) + (0.3 * Math.Log(0.3 / 0.2))) / ((0.5 * Math.Log(0.5 / 0.8)) + (0.5 * Math.Log(0.5 / 0.2))));
        Expect.Close(
            100 * gain,
            Scores
                .Of(
                    [
                        [7, 3],
                        [3, 7],
                    ],
                    truth
                )[0]
                .Dig
        );
    }

    [Fact]
    public void A_constant_has_no_correlation() =>
        Assert.Equal(
            double.NaN,
            Scores
                .Of(
                    [
                        [0.1, 0.1, 0.1],
                    ],
                    [
                        [1, 2, 3],
                    ]
                )[0]
                .R2
        );
}
