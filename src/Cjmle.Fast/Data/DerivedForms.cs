namespace Cjmle.Fast.Data;

/// <summary>
/// What a fit works out from a table's rows alone and is small beside them, kept so that the diagnostics and later fits
/// need not read every row again. Concurrent fits may each set one, with equal values.
/// </summary>
internal sealed class DerivedForms
{
    public ResponseTally? Tally { get; set; }

    public PackedTiles? Tiles { get; set; }
}
