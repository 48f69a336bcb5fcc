using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>Turns a <c>cjmle_people</c> into the library's own type.</summary>
internal static unsafe class PeopleArgument
{
    public static PersonData? Read(CPeople* who, int people) => who is null ? null : new PersonData
    {
        Groups = Texts(who->Groups, Count(people, nameof(people)), "groups"),
        GroupColumn = who->GroupColumn is null ? new PersonData().GroupColumn : Text(who->GroupColumn, "group_column"),
        Weights = who->Weights is null ? null : Values(who->Weights, people, "weights").ToArray(),
        Counts = who->Counts is null ? null : Values(who->Counts, people, "counts").ToArray(),
        Covariates = Array.ConvertAll(
            Values(who->Covariate, who->Covariates, "covariate").ToArray(), covariate => Read(covariate, people)),
    };

    public static Scorer For(this Scorer scorer, CPeople* who, int people) =>
        Read(who, people) is { HasPopulations: true } known
            ? scorer.For(known with { Weights = null, Counts = null })
            : scorer;

    private static Covariate Read(CCovariate covariate, int people)
    {
        string name = Text(covariate.Name, "covariate's name");
        return covariate.Numbers is null == covariate.Levels is null
            ? throw new InvalidInputException($"Covariate '{name}' needs numbers or levels, and not both.")
            : covariate.Levels is null ? Covariate.Numeric(name, Values(covariate.Numbers, people, name).ToArray())
            : Covariate.Categorical(name, Texts(covariate.Levels, people, name)!);
    }
}
