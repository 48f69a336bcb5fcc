namespace Cjmle.Fast;

/// <summary>Each person's K scores followed by a 1, which meets the item's intercept in the predictor.</summary>
internal sealed class PersonRows : FloatTable
{
    public PersonRows(int people, int factors)
        : base(people, factors + 1, SparseColumns.Padding)
    {
        Factors = factors;
        for (int person = 0; person < people; person++)
            this[person][factors] = 1;
    }

    public int Factors { get; }

    public double Norm(int person)
    {
        double square = 0;
        foreach (double score in this[person][..Factors])
            square += score * score;
        return Math.Sqrt(square);
    }

    public void Project(int person, double radius)
    {
        double shrink = radius / Norm(person);
        for (int factor = 0; shrink < 1 && factor < Factors; factor++)
            this[person][factor] *= (float)shrink;
    }

    /// <summary>Takes these scores, with 0 for an empty one.</summary>
    public void CopyFrom(Matrix scores)
    {
        for (int person = 0; person < Rows; person++)
        {
            Span<float> target = this[person];
            ReadOnlySpan<double> source = scores.Row(person);
            for (int factor = 0; factor < source.Length; factor++)
                target[factor] = double.IsNaN(source[factor]) ? 0 : (float)source[factor];
        }
    }

    public Matrix ToMatrix()
    {
        var scores = new Matrix(Rows, Factors);
        for (int person = 0, at = 0; person < Rows; person++)
        {
            foreach (float score in this[person][..Factors])
                scores.Values[at++] = score;
        }
        return scores;
    }
}
