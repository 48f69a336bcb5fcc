using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

/// <summary>
/// Scores new people with a model's item parameters fixed. Immutable, and safe to share between threads. An item is a
/// position in <see cref="FactorModel.Items"/>, which <see cref="FactorModel.IndexOf"/> finds by name. A response is
/// one of the item's <see cref="ItemParameters.Categories"/>, or negative for none.
/// </summary>
public sealed partial class Scorer
{
    private readonly ScoringEngine engine;
    private readonly CodedPeople? people;
    private readonly Scorer everyone;
    private Scorer? posterior;

    internal Scorer(FactorModel model, ScoringMethod method, KernelSet kernels)
    {
        if (!Enum.IsDefined(method))
            throw InvalidInputException.Of($"{method} is not a scoring method.");
        Model = model;
        Method = method;
        Encoder = new ResponseEncoder(model);
        engine = new ScoringEngine(model, method, kernels);
        everyone = this;
    }

    private Scorer(Scorer everyone, CodedPeople people)
    {
        (Model, Method, Encoder) = (everyone.Model, everyone.Method, everyone.Encoder);
        (this.everyone, this.people) = (everyone, people);
        engine = UsesPopulation ? everyone.engine.For(people) : everyone.engine;
    }

    /// <summary>The model that is scored with.</summary>
    public FactorModel Model { get; }

    /// <summary>How the scores are estimated.</summary>
    public ScoringMethod Method { get; }

    internal ResponseEncoder Encoder { get; }

    /// <summary>Scores one person. After a thread's first calls it allocates nothing.</summary>
    /// <param name="items">The items that were put to the person, in any order, each at most once.</param>
    /// <param name="responses">One for each of those items.</param>
    /// <param name="scores">Receives K scores.</param>
    /// <param name="standardErrors">
    /// Receives K standard errors, +∞ where the responses do not determine a factor. May be empty.
    /// </param>
    /// <exception cref="InvalidInputException">
    /// A length is wrong, an item is out of range or repeats, or a response is not a category of its item.
    /// </exception>
    public ScoreStatus Score(
        ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, Span<double> scores,
        Span<double> standardErrors = default)
    {
        CheckLengths(items, responses, 1, scores, standardErrors);
        CheckPeople(1);
        ScoringWorkspace workspace = ScoringWorkspace.Empty();
        if (Encoder.Add(workspace, items, responses) is { } fault)
            throw new InvalidInputException(fault);
        return engine.SolveOne(workspace, 0, scores, standardErrors);
    }

    /// <summary>
    /// The probability of each of an item's categories at these scores. All are NaN if the scores are.
    /// </summary>
    /// <param name="item">Any item with parameters, answered or not.</param>
    /// <param name="scores">K scores.</param>
    /// <param name="probabilities">
    /// Receives one value for each of the item's <see cref="ItemParameters.Categories"/>. It may be longer.
    /// </param>
    /// <returns>The number of categories.</returns>
    /// <exception cref="InvalidInputException">
    /// The item is out of range or has no parameters, or a length is wrong.
    /// </exception>
    public int Probabilities(int item, ReadOnlySpan<double> scores, Span<double> probabilities)
    {
        if ((uint)item >= (uint)Model.Items.Length)
            throw new InvalidInputException(Encoder.DescribeOutside(item));
        ItemParameters parameters = Model.Items[item];
        if (!parameters.IsEstimated)
        {
            throw new InvalidInputException(
                $"Item '{parameters.Name}' has no parameters, as nobody answered it in the fit.");
        }
        CheckLength("scores", scores.Length, Model.Factors);
        int categories = parameters.Categories.Length;
        if (probabilities.Length < categories)
        {
            throw InvalidInputException.Of(
                $"Item '{parameters.Name}' has {categories} categories, "
                + $"but there is room for {probabilities.Length} probabilities.");
        }

        double predictor = ItemFamily.Predictor(parameters, scores);
        if (double.IsFinite(predictor))
            Model.Family.Probabilities(parameters, predictor, probabilities);
        else
            probabilities[..categories].Fill(double.NaN);
        return categories;
    }

    /// <summary>
    /// The item to ask next: the one whose response is expected to shrink the determinant of the posterior covariance
    /// most. It is judged at the MAP scores whatever the <see cref="Method"/>, so there is an answer from the first
    /// item on.
    /// </summary>
    /// <param name="items">
    /// The items put to the person so far. To rule an item out, list it with a negative response.
    /// </param>
    /// <param name="responses">One for each of those items.</param>
    /// <returns>An item that is not listed, or −1 if none is left.</returns>
    /// <exception cref="InvalidInputException">As for <see cref="Score"/>.</exception>
    public int NextItem(ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses)
    {
        if (Method != ScoringMethod.Map)
            return Posterior.NextItem(items, responses);
        Span<double> scores = stackalloc double[Model.Factors];
        bool isNew = Score(items, responses, scores) == ScoreStatus.NoResponse;
        for (int factor = 0; isNew && factor < scores.Length; factor++)
            scores[factor] = engine.People?.Mean(0, factor) ?? Model.Population.Mean[factor];
        ScoringWorkspace workspace = ScoringWorkspace.Empty();
        Encoder.Add(workspace, items, responses);
        workspace.Mark(items, Model.Items.Length);
        return new BoundedNewtonSolver(engine.ProblemOf(0), workspace.Row(0), workspace)
            .MostInformative(scores, workspace);
    }

    private static void CheckLength(string name, int length, long expected)
    {
        if (length != expected)
            throw InvalidInputException.Of($"The length of {name} must be {expected}, not {length}.");
    }

    private void CheckLengths(
        ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, int people, Span<double> scores,
        Span<double> standardErrors)
    {
        CheckLength(nameof(responses), responses.Length, items.Length);
        CheckLength(nameof(scores), scores.Length, (long)people * Model.Factors);
        if (!standardErrors.IsEmpty)
            CheckLength(nameof(standardErrors), standardErrors.Length, scores.Length);
    }
}
