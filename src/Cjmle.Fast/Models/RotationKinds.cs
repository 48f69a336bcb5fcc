namespace Cjmle.Fast.Models;

internal static class RotationKinds
{
    public static bool IsOrthogonal(this RotationMethod method) =>
        method is RotationMethod.Varimax or RotationMethod.None or RotationMethod.Bifactor;
}
