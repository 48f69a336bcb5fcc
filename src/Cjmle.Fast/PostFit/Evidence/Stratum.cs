using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>The answering people of one group, on this rank, and the distribution of their scores.</summary>
internal sealed record Stratum(int Group, int[] Rows, Population Population)
{
    /// <summary>Without groups there is one. What covariates explain counts as part of a normal distribution.</summary>
    public static Stratum[] Of(FactorModel model, ResponseMatrix responses)
    {
        var rows = new List<int>[model.Populations?.Groups.Length ?? 1];
        foreach (ref List<int> own in rows.AsSpan())
            own = [];
        for (int person = 0; person < responses.People; person++)
        {
            if (responses.Count(person) > 0)
                rows[rows.Length > 1 ? responses.Background!.People.GroupOf(person) : 0].Add(person);
        }

        return [.. rows.Select(
            (own, group) => new Stratum(group, [.. own], Whole(model, responses.Background, group)))];
    }

    /// <summary>The mean and covariance of all groups together.</summary>
    public static Population Pooled(FactorModel model, Background? background)
    {
        if (model.Populations is null)
            return model.Population;
        var pooled = Population.Centred(new Matrix(model.Factors, model.Factors));
        foreach ((int group, double mass) in background!.Masses.Index())
        {
            (Population own, double share) = (Whole(model, background, group), mass / background.Masses.Sum());
            MatrixMath.AddScaled(pooled.Mean, share, own.Mean);
            MatrixMath.AddScaled(pooled.Covariance.Values, share, own.Covariance.Values);
            for (int row = 0; row < model.Factors; row++)
                MatrixMath.AddScaled(pooled.Covariance.WritableRow(row), share * own.Mean[row], own.Mean);
        }

        for (int row = 0; row < model.Factors; row++)
            MatrixMath.AddScaled(pooled.Covariance.WritableRow(row), -pooled.Mean[row], pooled.Mean);
        return pooled;
    }

    private static Population Whole(FactorModel model, Background? background, int group)
    {
        if (model.Populations is not { } all)
            return model.Population;
        Matrix effects = all.Coefficients.Transposed(), covariance = all.Groups[group].Covariance.Copy();
        double[] mean = effects.Times(background!.Centres.Row(group));
        MatrixMath.AddScaled(mean, 1, all.Groups[group].Mean);
        MatrixMath.AddScaled(
            covariance.Values, 1 / background.Masses.Sum(),
            effects.Times(background.Scatter).Times(all.Coefficients).Values);
        return new Population(mean, covariance);
    }
}
