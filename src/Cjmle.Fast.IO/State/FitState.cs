using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.IO;

/// <summary>
/// What a later rotation or comparison needs of a fit. Users store its bytes, so <see cref="StateReader"/> must go on
/// reading every version that <see cref="StateWriter"/> has written.
/// </summary>
/// <param name="Record">For a comparison.</param>
/// <param name="Structure">What fixes the axes, in words; null if the fit can be rotated.</param>
/// <param name="Rotatable">Null if something fixes the axes.</param>
internal sealed record FitState(FitRecord Record, string? Structure, RotatableFit? Rotatable);

/// <summary>A fit without its extras, and how to read its data and make them again.</summary>
internal sealed record RotatableFit(FitOutcome Run, FitExtras Extras, ItemModel? AskedModel);
