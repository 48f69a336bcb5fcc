namespace Cjmle.Fast;

/// <summary>
/// The response model in double precision, accurate in the tails and free of allocation. A predictor here is a'θ,
/// without the intercept, and a category is a position in <see cref="ItemParameters.Categories"/>.
/// </summary>
internal readonly record struct ItemResponse(Link Link, ItemModel ItemModel)
{
    public static double Predictor(ItemParameters item, ReadOnlySpan<double> scores) => MatrixMath.Dot(item.Loadings.AsSpan(), scores);

    /// <summary>The information is the expected one in the binary and partial credit models, and the observed one in the graded.</summary>
    public ResponseTerms Evaluate(ItemParameters item, double predictor, int category) => ItemModel switch
    {
        ItemModel.Binary => Binary(item, predictor, category),
        ItemModel.Graded => Graded(item.Intercepts.AsSpan(), predictor, category),
        _ => PartialCredit(item.Intercepts.AsSpan(), predictor, category),
    };

    /// <summary>As <see cref="Evaluate"/>, but always with the observed information, which an asymptote can make negative.</summary>
    public ResponseTerms Observed(ItemParameters item, double predictor, int category)
    {
        if (ItemModel != ItemModel.Binary)
            return Evaluate(item, predictor, category);
        LinkPoint point = Lifted(item, predictor);
        return category == 1 ? point.One : point.Zero;
    }

    /// <summary>Fills one probability for each of the item's categories.</summary>
    public void Probabilities(ItemParameters item, double predictor, Span<double> probabilities)
    {
        for (int category = 0; category <= item.Intercepts.Length; category++)
            probabilities[category] = Math.Exp(Evaluate(item, predictor, category).LogProbability);
    }

    /// <summary>The information about the predictor that a response not yet given is expected to bring.</summary>
    public double ExpectedInformation(ItemParameters item, double predictor)
    {
        if (ItemModel != ItemModel.Graded)
            return Evaluate(item, predictor, 0).Information;
        double sum = 0;
        for (int category = 0; category <= item.Intercepts.Length; category++)
        {
            ResponseTerms terms = Evaluate(item, predictor, category);
            sum += Math.Exp(terms.LogProbability) * terms.Information;
        }
        return sum;
    }

    private ResponseTerms Binary(ItemParameters item, double predictor, int category)
    {
        (ResponseTerms one, ResponseTerms zero) = Lifted(item, predictor);
        return (category == 1 ? one : zero) with { Information = -one.Slope * zero.Slope };
    }

    private LinkPoint Lifted(ItemParameters item, double predictor)
    {
        LinkPoint point = LinkPoint.At(Link, item.Intercepts[0] + predictor);
        double range = item.UpperAsymptote - item.LowerAsymptote;
        if (range == 1)
            return point;
        ResponseTerms one = Lift(point.One, item.LowerAsymptote, range), zero = Lift(point.Zero, 1 - item.UpperAsymptote, range);
        return one.LogProbability > zero.LogProbability ? new(Complement(one, zero), zero) : new(one, Complement(zero, one));

        // A probability near 1 is known best from the other one.
        static ResponseTerms Complement(ResponseTerms likely, ResponseTerms other) => likely with { LogProbability = LinkPoint.LogOnePlus(-Math.Exp(other.LogProbability)) };
    }

    /// <summary>From a probability p to floor + range × p.</summary>
    private static ResponseTerms Lift(ResponseTerms terms, double floor, double range)
    {
        if (floor == 0)
            return terms with { LogProbability = terms.LogProbability + Math.Log(range) };
        double part = range * Math.Exp(terms.LogProbability), share = part / (floor + part);
        return new(Math.Log(floor + part), share * terms.Slope, share * (terms.Information - (1 - share) * terms.Slope * terms.Slope));
    }

    private ResponseTerms Graded(ReadOnlySpan<double> intercepts, double predictor, int category)
    {
        if (category == 0)
            return LinkPoint.At(Link, intercepts[0] + predictor).Zero;
        LinkPoint reached = LinkPoint.At(Link, intercepts[category - 1] + predictor);
        if (category == intercepts.Length)
            return reached.One;

        // F(u) − F(v) = F(u) (1 − F(v)) (1 − exp(−gap)), where gap is the difference in log odds: no term cancels in either tail.
        LinkPoint next = LinkPoint.At(Link, intercepts[category] + predictor);
        double gap = reached.One.LogProbability - next.One.LogProbability + (next.Zero.LogProbability - reached.Zero.LogProbability);
        double gapSlope = reached.One.Slope - next.One.Slope + (next.Zero.Slope - reached.Zero.Slope);
        double gapInformation = reached.One.Information - next.One.Information + (next.Zero.Information - reached.Zero.Information);
        double share = LinkPoint.OneMinusExp(Math.Max(gap, 1e-30)), odds = Math.Exp(-gap) / share;
        return new(
            reached.One.LogProbability + next.Zero.LogProbability + Math.Log(share),
            reached.One.Slope + next.Zero.Slope + odds * gapSlope,
            Math.Max(0, reached.One.Information + next.Zero.Information + odds * (gapInformation + gapSlope * gapSlope / share)));
    }

    private static ResponseTerms PartialCredit(ReadOnlySpan<double> intercepts, double predictor, int category)
    {
        int mode = 0;
        double largest = 0, own = 0, logWeight = 0;
        for (int step = 1; step <= intercepts.Length; step++)
        {
            logWeight += intercepts[step - 1] + predictor;
            own = step == category ? logWeight : own;
            if (logWeight > largest)
                (mode, largest) = (step, logWeight);
        }

        // Moments about the likeliest category keep their digits when it takes nearly all the probability.
        double others = 0, first = 0, second = 0;
        logWeight = 0;
        for (int step = 0; step <= intercepts.Length; step++)
        {
            logWeight += step == 0 ? 0 : intercepts[step - 1] + predictor;
            double weight = step == mode ? 0 : Math.Exp(logWeight - largest);
            others += weight;
            first += weight * (step - mode);
            second += weight * (step - mode) * (step - mode);
        }
        double mean = first / (1 + others);
        return new(own - largest - LinkPoint.LogOnePlus(others), category - mode - mean, second / (1 + others) - mean * mean);
    }
}
