using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>What a fit on this machine would run on.</summary>
internal static class InfoVerb
{
    public static readonly string[] Takes = [];

    public static void Run(Call call) => call.Result.AddMembersOf(Result.Json(MachineInfo.Json()));
}
