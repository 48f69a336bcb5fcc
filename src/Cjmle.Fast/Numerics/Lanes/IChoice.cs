namespace Cjmle.Fast.Numerics;

/// <summary>A flag as a type argument, so that the compiler drops the branch not taken.</summary>
internal interface IChoice
{
    static abstract bool Yes { get; }
}

internal readonly struct With : IChoice
{
    public static bool Yes => true;
}

internal readonly struct Without : IChoice
{
    public static bool Yes => false;
}
