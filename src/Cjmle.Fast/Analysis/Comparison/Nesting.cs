namespace Cjmle.Fast.Analysis;

/// <summary>Tells when one model is a special case of another. It errs towards no.</summary>
internal static class Nesting
{
    /// <summary>Zeros that a penalty chose were not given beforehand, so no test holds for them.</summary>
    public static bool Holds(FitRecord inner, FitRecord outer)
    {
        (ItemParameters Inner, ItemParameters Outer)[] items =
        [
            .. inner.Model.Items.Where(item => item.IsEstimated && outer.Model.IndexOf(item.Name) >= 0)
                .Select(item => (item, outer.Model.Items[outer.Model.IndexOf(item.Name)])),
        ];
        return inner.Model.Family == outer.Model.Family && !inner.Form.IsPenalised && !outer.Form.IsPenalised
            && (outer.Form.EstimatesFloors || !inner.Form.EstimatesFloors)
            && items.All(item => item.Inner.UpperAsymptote == item.Outer.UpperAsymptote
                && (outer.Form.EstimatesFloors || item.Inner.LowerAsymptote == item.Outer.LowerAsymptote))
            && !outer.Form.Anchors.Except(inner.Form.Anchors).Any()
            && items.IntersectBy(outer.Form.Anchors, item => item.Inner.Name)
                .All(item => AreAlike(item.Inner, item.Outer))
            && (inner.Form.IsRasch || !outer.Form.IsRasch)
            && HasPopulationsOf(inner.Model, outer.Model)
            && HasFactorsOf(inner, outer, items);
    }

    private static bool AreAlike(ItemParameters one, ItemParameters other) =>
        one.Loadings.SequenceEqual(other.Loadings) && one.Intercepts.SequenceEqual(other.Intercepts);

    /// <summary>A categorical covariate is a special case of groups by the same column.</summary>
    private static bool HasPopulationsOf(FactorModel inner, FactorModel outer) =>
        (inner.Groups.IsEmpty
            || inner.Groups.Select(group => (group.Name, group.People))
                .SequenceEqual(outer.Groups.Select(group => (group.Name, group.People))))
        && inner.RegressionTerms.All(term => outer.RegressionTerms.Contains(term)
            || outer.Groups.Any(group => term == $"{outer.Populations!.Coding.GroupColumn}={group.Name}"));

    private static bool HasFactorsOf(
        FitRecord inner, FitRecord outer, (ItemParameters Inner, ItemParameters Outer)[] items)
    {
        (int small, int large) = (inner.Model.Factors, outer.Model.Factors);
        if (small > large || (outer.Form.IsUncorrelated && small > 1 && !inner.Form.IsUncorrelated))
            return false;
        if (!outer.Form.HasPattern)
            return true;

        // Correlations of 1 merge a pattern's factors into one.
        if (small == 1 && !outer.Form.IsUncorrelated && items.All(item => item.Inner.Loadings[0] == 0
            || item.Outer.Loadings.Count(loading => loading != 0) is > 0 and int free
            && (free == 1 || !outer.Form.IsRasch)))
        {
            return true;
        }

        bool Fits(int own, int host) => items.All(item => item.Inner.Loadings[own] != 0
            ? item.Outer.Loadings[host] != 0
            : item.Outer.Loadings[host] == 0 || !outer.Form.IsRasch);

        // Each factor needs a host of its own, and may move an earlier one to get it.
        int[] guests = [.. Enumerable.Repeat(-1, large)];
        bool Place(int own, bool[] tried)
        {
            for (int host = 0; host < large; host++)
            {
                if (tried[host] || !Fits(own, host))
                    continue;
                tried[host] = true;
                if (guests[host] >= 0 && !Place(guests[host], tried))
                    continue;
                guests[host] = own;
                return true;
            }

            return false;
        }

        return Enumerable.Range(0, small).All(own => Place(own, new bool[large]));
    }
}
