namespace Cjmle.Fast;

/// <summary>What a pattern, anchors or a penalty ask of the items, and the turn of an exploratory fit that comes closest to it.</summary>
internal sealed class Structure
{
    private readonly FitData data;
    private readonly FitOptions options;
    private readonly int factors;

    /// <summary>Checks that the structure identifies every factor.</summary>
    public Structure(FitData data, FitOptions options)
    {
        (this.data, this.options, factors) = (data, options, options.FactorCount);
        Zeros = options.Pattern is null ? null : MatchPattern(options.Pattern);
        if (options.Anchors is not null)
            CheckAnchors();
        else if (Zeros is not null)
            CheckPattern(Zeros);
    }

    /// <summary>See <see cref="ItemRules.Zeros"/>.</summary>
    public bool[]? Zeros { get; }

    public bool IsAnchor(int item) => !data.Items[item].Loadings.IsEmpty;

    /// <summary>The map from whitened exploratory scores to scores that suit the structure.</summary>
    public AffineMap Turn(ItemParameters[] explored)
    {
        if (options.Anchors is not null)
            return OntoAnchors(explored);
        Matrix loadings = Rescaling.Loadings(explored, factors);
        foreach ((int item, _) in data.ThinItems(factors).Index().Where(item => item.Item))
            loadings.WritableRow(item).Clear();
        return AffineMap.Of(Zeros is not null
            ? OntoPattern(loadings, Zeros)
            : FactorRotation.Find(loadings, new RotationOptions(), options.Seed, data.Pool).Transform.Transposed());
    }

    private bool[] MatchPattern(LoadingPattern pattern)
    {
        Dictionary<string, int> rows = pattern.ItemNames.Index().ToDictionary(row => row.Item, row => row.Index, StringComparer.Ordinal);
        bool[] zeros = new bool[data.Items.Length * factors];
        for (int item = 0; item < data.Items.Length; item++)
        {
            if (!rows.TryGetValue(data.Items[item].Name, out int row) && IsFree(item))
                throw new InvalidInputException($"The pattern has no row for item '{data.Items[item].Name}'.");
            for (int factor = 0; factor < factors; factor++)
                zeros[item * factors + factor] = IsFree(item) && !pattern[row, factor];
        }
        return zeros;
    }

    private bool IsFree(int item) => data.Census.Total(item) > 0 && !IsAnchor(item);

    /// <summary>If all of one factor's items also load on another, the first can be mixed into the second with no change in fit.</summary>
    private void CheckPattern(bool[] zeros)
    {
        for (int factor = 0; factor < factors; factor++)
        {
            string name = options.Pattern!.FactorNames[factor];
            int[] own = [.. Enumerable.Range(0, data.Items.Length).Where(item => IsFree(item) && !zeros[item * factors + factor])];
            if (own.Length < 2)
                throw InvalidInputException.Of($"The pattern cannot identify factor '{name}': it needs at least 2 answered items, and has {own.Length}.");
            for (int other = 0; other < factors; other++)
            {
                if (other != factor && !own.Any(item => zeros[item * factors + other]))
                    throw new InvalidInputException($"The pattern cannot identify factor '{name}': each of its items also loads on '{options.Pattern.FactorNames[other]}'.");
            }
        }
    }

    private void CheckAnchors()
    {
        int count = Enumerable.Range(0, data.Items.Length).Count(item => AnchorWeight(item) > 0);
        if (count == 0)
            throw new InvalidInputException("No item with varying responses has the name of an item in the anchor model.");
        double[] spread = SymmetricEigen.Decompose(AnchorProducts(item => data.Items[item].Loadings.ToArray(), factors)).Values;
        if (!(spread[^1] > 1e-6 * spread[0]))
            throw InvalidInputException.Of($"The anchor items ({count}) do not measure all {factors} factors, so they cannot fix the scale; anchor more items.");
    }

    private double AnchorWeight(int item) => IsAnchor(item) ? data.Census.Total(item) * data.CategoryMoments(item).Variance : 0;

    /// <summary>Σ weight × a × values' over the anchors.</summary>
    private Matrix AnchorProducts(Func<int, double[]> values, int columns)
    {
        var sums = new Matrix(factors, columns);
        for (int item = 0; item < data.Items.Length; item++)
        {
            for (int factor = 0; AnchorWeight(item) > 0 && factor < factors; factor++)
                MatrixMath.AddScaled(sums.WritableRow(factor), AnchorWeight(item) * data.Items[item].Loadings[factor], values(item));
        }
        return sums;
    }

    /// <summary>The least-squares map under which the anchors predict what their exploratory estimates do.</summary>
    private AffineMap OntoAnchors(ItemParameters[] explored)
    {
        Matrix inverse = AnchorProducts(item => data.Items[item].Loadings.ToArray(), factors).Inverse()!;
        Matrix linear = inverse.Times(AnchorProducts(item => explored[item].Loadings.ToArray(), factors));
        Matrix offset = inverse.Times(AnchorProducts(item => [explored[item].Intercepts.Average() - data.Items[item].Intercepts.Average()], 1));
        return new AffineMap(IsRegular(linear) ? linear : Matrix.Identity(factors), offset.Values);
    }

    /// <summary>Each factor's loadings are the combination of the explored ones with the least share in its zeros.</summary>
    private Matrix OntoPattern(Matrix loadings, bool[] zeros)
    {
        Matrix all = loadings.Transposed().Times(loadings), combinations = new(factors, factors);
        for (int factor = 0; factor < factors; factor++)
            all[factor, factor] += 1e-6;
        Matrix whitening = SymmetricEigen.Power(all, -0.5);
        for (int factor = 0; factor < factors; factor++)
        {
            Matrix free = loadings.Times(whitening);
            for (int item = 0; item < free.Rows; item++)
            {
                if (zeros[item * factors + factor])
                    free.WritableRow(item).Clear();
            }
            Matrix vectors = whitening.Times(SymmetricEigen.Decompose(free.Transposed().Times(free)).Vectors);
            for (int row = 0; row < factors; row++)
                combinations[row, factor] = vectors[row, 0];
        }

        // Factors that the data do not tell apart get nearly the same combination; a little of each one's own axis parts them.
        Matrix turn = UnitRows(combinations.Inverse() ?? Matrix.Identity(factors));
        for (int factor = 0; !IsRegular(turn) && factor < 100 * factors; factor++)
            turn[factor % factors, factor % factors] += 0.05;
        return UnitRows(turn);
    }

    private static Matrix UnitRows(Matrix matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
            MatrixMath.AddScaled(matrix.WritableRow(row), 1 / Math.Sqrt(MatrixMath.Dot(matrix.Row(row), matrix.Row(row))) - 1, matrix.Row(row));
        return matrix;
    }

    private static bool IsRegular(Matrix matrix)
    {
        double[] values = SymmetricEigen.Decompose(matrix.Times(matrix.Transposed())).Values;
        return values[^1] > 1e-4 * values[0];
    }
}
