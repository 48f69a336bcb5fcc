namespace Cjmle.Fast.Testing;

/// <summary>Finds files in and beside the repository.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a real data file. Skips the test where the data is not beside the repository.</summary>
    public static string SharedData(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", name));
        Assert.SkipUnless(File.Exists(path), $"../shared/data/{name} is absent.");
        return path;
    }

    /// <summary>The folder in which MKL was installed for the tests. Skips the test if none is named.</summary>
    public static string Mkl()
    {
        string? folder = Environment.GetEnvironmentVariable("CJMLE_TEST_MKL");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "CJMLE_TEST_MKL names no installation of MKL.");
        return folder;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Cjmle.Fast.sln")))
            folder = folder.Parent;
        return folder?.FullName ?? throw new InvalidOperationException("The tests run from inside the repository.");
    }
}
