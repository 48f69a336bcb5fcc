namespace Cjmle.Fast.Studies;

/// <summary>
/// The numbers printed by Chen, Li and Zhang (2019). Times are median seconds on one core of their machines.
/// Their losses are published only as plots.
/// </summary>
internal static class PublishedFigures
{
    /// <summary>The percentage of data sets in which cross-validation chose the true K.</summary>
    public static int HitRate(int factors, int peoplePerItem, int items) =>
        factors == 10 && items == 100 ? (peoplePerItem == 10 ? 68 : 86) : 100;

    public static (double Joint, double Marginal) StudyTwoSeconds(bool skewed, int peoplePerItem, int items) =>
        At(items, (skewed, peoplePerItem) switch
        {
            (false, 10) => [(1.5, 78.0), (7.5, 333.4), (16.7, 500.0), (36.1, 1079.0), (80.2, 2008.5)],
            (false, _) => [(4.0, 145.9), (16.3, 741.8), (43.8, 2227.8), (95.9, 2901.5), (211.0, 3742.4)],
            (true, 10) => [(1.4, 81.9), (5.5, 289.3), (14.2, 522.3), (34.5, 987.1), (70.8, 2059.3)],
            (true, _) => [(3.7, 145.7), (14.6, 685.4), (37.6, 2222.1), (87.3, 2259.0), (180.5, 3390.7)],
        });

    public static (double Joint, double Marginal) StudyThreeSeconds(int items) =>
        At(items, [(1.9, 163.2), (10.0, 574.4), (29.6, 1077.6), (68.7, 2147.0), (138.4, 2573.4)]);

    private static (double, double) At(int items, (double, double)[] byHundreds) => byHundreds[items / 100 - 1];
}
