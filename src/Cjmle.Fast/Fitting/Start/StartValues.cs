namespace Cjmle.Fast;

/// <summary>Turns a linear factor model into parameters: intercepts from the margins, loadings by a linear approximation at them.</summary>
internal static class StartValues
{
    private const double Clip = 0.01;
    private const double MostExplained = 0.85;

    public static void Set(FitState state, ResidualSvd svd, FitData data)
    {
        ItemShape shape = state.Items.Shape;
        StartPoint point = data.Design.IsPlanned ? LinkedStart.Improve(svd.Point, data, shape.Factors) : svd.Point;
        data.Pool.ForEach(state.Scores.Rows, person => point.Scores[person][..shape.Factors].CopyTo(state.Scores[person]));

        for (int item = 0; item < data.Items.Length; item++)
        {
            ItemParameters plan = data.Items[item];
            state.Items.Set(item, plan);
            if (data.Census.Total(item) == 0)
                continue;
            Span<float> row = state.Items[item];
            double sensitivity = SetIntercepts(row.Slice(shape.Factors, plan.Intercepts.Length), item, shape, data);
            if (plan.Intercepts.Length > 1)
                sensitivity /= Sharpen(row.Slice(shape.Factors, plan.Intercepts.Length), point.Slopes.Row(item)[..shape.Factors], data.CategoryMoments(item), shape.Model);
            for (int factor = 0; factor < shape.Factors; factor++)
                row[factor] = (float)(point.Slopes[item, factor] / sensitivity);
            foreach (ref float intercept in row.Slice(shape.Factors, plan.Intercepts.Length))
                intercept += (float)(point.Offsets[item] / sensitivity);
        }
    }

    /// <summary>Returns the slope of the expected category in the predictor.</summary>
    private static double SetIntercepts(Span<float> intercepts, int item, ItemShape shape, FitData data)
    {
        ItemParameters plan = data.Items[item];
        if (intercepts.Length == 1)
        {
            // Near an asymptote the link is flat, and the linear approximation would blow the loadings up.
            double range = plan.UpperAsymptote - plan.LowerAsymptote;
            double share = (data.CategoryMoments(item).Mean - plan.LowerAsymptote) / range;
            share = Math.Clamp(share, plan.LowerAsymptote > 0 ? 5 * Clip : Clip, 1 - (plan.UpperAsymptote < 1 ? 5 * Clip : Clip));
            return range * Invert(shape.Link, share, out intercepts[0]);
        }

        // Half a response in each category keeps the intercepts finite and in order where an anchor's category is unused.
        double total = data.Census.Total(item) + 0.5 * (intercepts.Length + 1), reached = total, sensitivity = 0;
        for (int step = 0; step < intercepts.Length; step++)
        {
            double below = data.Count(item, step) + 0.5;
            reached -= below;
            if (shape.Model == ItemModel.PartialCredit)
                intercepts[step] = (float)Math.Log((data.Count(item, step + 1) + 0.5) / below);
            else
                sensitivity += Invert(shape.Link, reached / total, out intercepts[step]);
            if (shape.Model == ItemModel.Graded && step > 0)
                intercepts[step] = Math.Min(intercepts[step], intercepts[step - 1] - 10 * ItemRules.SmallestGap);
        }
        return Math.Max(shape.Model == ItemModel.PartialCredit ? data.CategoryMoments(item).Variance : sensitivity, Clip);
    }

    /// <summary>
    /// Margins mix people of every level, which flattens an item's curves, and sweeps are slow to undo that for a
    /// rating scale. This corrects the intercepts for the variance that the factors explain, by normal theory,
    /// and returns the matching factor for the loadings.
    /// </summary>
    private static double Sharpen(Span<float> intercepts, ReadOnlySpan<double> slopes, (double Mean, double Variance) margin, ItemModel model)
    {
        double variance = Math.Max(margin.Variance, Clip), ratio = 1 / (1 - Math.Min(MatrixMath.Dot(slopes, slopes) / variance, MostExplained));
        for (int step = 0; step < intercepts.Length; step++)
            intercepts[step] = (float)(model == ItemModel.Graded ? intercepts[step] * Math.Sqrt(ratio) : intercepts[step] - (ratio - 1) / variance * (step + 0.5 - margin.Mean));
        return model == ItemModel.Graded ? Math.Sqrt(ratio) : ratio;
    }

    /// <summary>Solves F(x) = share and returns F′(x).</summary>
    private static double Invert(Link link, double share, out float solution)
    {
        double x = link switch
        {
            Link.Logit => Math.Log(share / (1 - share)),
            Link.ComplementaryLogLog => Math.Log(-Math.Log(1 - share)),
            _ => share <= 0.5 ? NormalQuantile(share) : -NormalQuantile(1 - share),
        };
        solution = (float)x;
        return share * LinkPoint.At(link, x).One.Slope;
    }

    /// <summary>Newton's method on ln Φ, which is concave, so it converges from anywhere.</summary>
    private static double NormalQuantile(double share)
    {
        double x = 0;
        for (double step = 1; Math.Abs(step) > 1e-8; x += step)
        {
            ResponseTerms terms = LinkPoint.At(Link.Probit, x).One;
            step = (Math.Log(share) - terms.LogProbability) / terms.Slope;
        }
        return x;
    }
}
