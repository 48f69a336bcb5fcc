using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>
/// A fit's <see cref="PersonData"/>, checked and coded. The sums are weighted, over the answering people of all ranks.
/// </summary>
internal sealed record Background
{
    private Background() { }

    public PersonCoding Coding { get; private init; } = null!;

    public CodedPeople People { get; private init; } = null!;

    /// <summary>With a mean of 1; null if there are none.</summary>
    public float[]? Weights { get; private init; }

    /// <summary>The group whose mean and variances set the scale.</summary>
    public int Reference { get; private init; }

    /// <summary>For each group, the people who answered.</summary>
    public double[] Sizes { get; private init; } = [];

    /// <summary>For each group, Σ weight.</summary>
    public double[] Masses { get; private init; } = [];

    /// <summary>For each group, (Σ weight)² / Σ weight²: the equally weighted people who would tell as much.</summary>
    public double[] EffectiveSizes { get; private init; } = [];

    /// <summary>Groups × terms: the means of the covariates.</summary>
    public Matrix Centres { get; private init; } = null!;

    /// <summary>Terms × terms: Σ (x − its group's centre)(x − its group's centre)'.</summary>
    public Matrix Scatter { get; private init; } = null!;

    public bool HasPopulations => !Coding.Groups.IsEmpty || !Coding.Covariates.IsEmpty;

    /// <summary>Of this rank's people.</summary>
    public ulong Checksum { get; private init; }

    public static Background Of(ResponseMatrix responses, PersonData data, string? reference, RankGroup ranks)
    {
        PersonCoding coding = PersonCoding.Of(data, ranks);
        CodedPeople people = null!;
        ranks.Together(() =>
        {
            people = coding.Code(data, responses.People, responses.Who);
            CheckWeights(responses, data);
        });
        float[]? weights = data.Weights is null ? null : Normalised(responses, data.Weights, ranks);
        (Matrix byGroup, Matrix products) = Sums(responses, coding, people, weights, ranks);

        double[] Column(int column) => [.. Enumerable.Range(0, byGroup.Rows).Select(group => byGroup[group, column])];
        Matrix centres = new(byGroup.Rows, products.Rows), scatter = products.Copy();
        for (int group = 0; group < byGroup.Rows; group++)
        {
            ReadOnlySpan<double> totals = byGroup.Row(group)[3..];
            MatrixMath.AddScaled(centres.WritableRow(group), 1 / Math.Max(byGroup[group, 1], 1e-300), totals);
            for (int term = 0; term < totals.Length; term++)
                MatrixMath.AddScaled(scatter.WritableRow(term), -totals[term], centres.Row(group));
        }

        CovariateCheck.Check(coding, products, scatter, byGroup);
        return new Background
        {
            Coding = coding,
            People = people,
            Weights = weights,
            Reference = reference is null ? 0 : ReferenceOf(coding, reference),
            Sizes = Column(0),
            Masses = Column(1),
            EffectiveSizes = [.. Column(1).Zip(Column(2), (mass, squares) => mass * mass / squares)],
            Centres = centres,
            Scatter = scatter,
            Checksum = ChecksumOf(people, weights),
        };
    }

    /// <summary>Some of the people. The sums stay those of all.</summary>
    public Background Pick(int[] rows) => this with
    {
        People = People.Pick(rows),
        Weights = Weights is { } all ? Array.ConvertAll(rows, row => all[row]) : null,
    };

    /// <summary>The covariates' means over all groups.</summary>
    public double[] Centre() => Array.ConvertAll(Centres.Transposed().Times(Masses), sum => sum / Masses.Sum());

    public float[]? SquaredWeights() => Weights is null ? null : Array.ConvertAll(Weights, weight => weight * weight);

    private static int ReferenceOf(PersonCoding coding, string name) =>
        coding.Groups.IndexOf(name) is >= 0 and int group
        ? group
        : throw new InvalidInputException(
            $"The reference group '{name}' is not among the groups: {PersonCoding.Choices(coding.Groups)}.");

    private static void CheckWeights(ResponseMatrix responses, PersonData data)
    {
        for (int person = 0; person < data.Weights?.Count; person++)
        {
            if (data.Weights[person] is not (>= 0 and < 1e100) and double weight)
            {
                throw double.IsNaN(weight)
                    ? new InvalidInputException($"{responses.Who(person)} has no weight.")
                    : InvalidInputException.Of(
                        $"{responses.Who(person)} has the weight {weight}; a weight must be finite, and not negative.");
            }
        }
    }

    private static float[] Normalised(ResponseMatrix responses, IReadOnlyList<double> weights, RankGroup ranks)
    {
        double[] sums = new double[2];
        for (int person = 0; person < responses.People; person++)
        {
            if (responses.Count(person) > 0)
                (sums[0], sums[1]) = (sums[0] + 1, sums[1] + weights[person]);
        }
        ranks.Sum(sums);
        return sums[1] > 0
            ? [.. weights.Select(weight => (float)(weight / sums[1] * sums[0]))]
            : throw new InvalidInputException("Everyone who gave a response has a weight of 0.");
    }

    /// <summary>For each group: its people, Σ w, Σ w² and Σ w x. Then Σ w x x' over all.</summary>
    private static (Matrix ByGroup, Matrix Products) Sums(
        ResponseMatrix responses, PersonCoding coding, CodedPeople people, float[]? weights, RankGroup ranks)
    {
        int terms = coding.Terms.Length;
        Matrix byGroup = new(coding.Populations, 3 + terms), products = new(terms, terms);
        for (int person = 0; person < responses.People; person++)
        {
            double weight = responses.Count(person) > 0 ? weights?[person] ?? 1 : 0;
            Span<double> own = byGroup.WritableRow(people.GroupOf(person));
            (own[0], own[1], own[2]) = (own[0] + Math.Sign(weight), own[1] + weight, own[2] + weight * weight);
            foreach ((int term, double value) in people.TermsOf(person))
            {
                own[3 + term] += weight * value;
                foreach (TermValue other in people.TermsOf(person))
                    products[term, other.Term] += weight * value * other.Value;
            }
        }
        ranks.Sum(byGroup.Values);
        ranks.Sum(products.Values);
        return (byGroup, products);
    }

    private static ulong ChecksumOf(CodedPeople people, float[]? weights)
    {
        ulong sum = 1;
        for (int person = 0; person < people.Rows; person++)
        {
            sum = SeededRandom.Mix(
                sum + ((ulong)people.GroupOf(person) << 32) + BitConverter.SingleToUInt32Bits(weights?[person] ?? -1));
            foreach ((int term, double value) in people.TermsOf(person))
                sum = SeededRandom.Mix(sum + (ulong)term + BitConverter.DoubleToUInt64Bits(value));
        }
        return sum;
    }
}
