using System.Runtime.CompilerServices;

namespace Cjmle.Fast.IO.Tests;

/// <summary>
/// These tests read messages as a front end with flags would, so that the advice in them is short to check.
/// </summary>
internal static class FlagWording
{
    [ModuleInitializer]
    internal static void Use() =>
        SettingNames.Wording = (setting, value) => $"--{setting.Spelt('-')} {value}".TrimEnd();
}
