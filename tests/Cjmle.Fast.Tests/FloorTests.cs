using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Cjmle.Fast.Tests;

/// <summary>
/// Binds every name in the library's source to its declaration. The compiled assembly would not do: it has lost the
/// constants that were inlined, and the folders of the public types, which share one namespace.
/// </summary>
public class FloorTests
{
    /// <summary>From the ground up. The files beside these folders lie below them all.</summary>
    private static readonly string[] Floors =
    [
        "", "Numerics", "Data", "Models", "Kernels", "Estimation", "PostFit", "Analysis",
    ];

    private static readonly string Library = Path.Combine(Repository.Root, "src", "Cjmle.Fast");

    private static readonly SyntaxTree[] Sources =
    [
        .. Directory.EnumerateFiles(Library, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Library, path).Replace('\\', '/'))
            .Where(path => path.Split('/')[0] is not ("bin" or "obj"))
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(Library, path)), path: path)),
    ];

    [Fact]
    public void No_floor_uses_one_above_it()
    {
        CSharpCompilation library = Compile(Sources);
        Assert.Empty(library.GetDeclarationDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error));
        Assert.Empty(Sources.SelectMany(source => UpwardUses(library, source)));
    }

    [Theory]
    [InlineData("FitOptions? options;", "FitOptions")]
    [InlineData("const int Most = Models.ModelCheck.MaxFactors;", "MaxFactors")]
    public void An_upward_use_is_found(string member, string name)
    {
        SyntaxTree planted = CSharpSyntaxTree.ParseText(
            $"namespace Cjmle.Fast.Data; class Planted {{ {member} }}", path: "Data/Planted.cs");
        Assert.Contains($"Data/Planted.cs:1 uses {name}", UpwardUses(Compile([.. Sources, planted]), planted));
    }

    [Fact]
    public void Public_types_share_one_namespace_and_internal_ones_take_their_floors() => Assert.All(Sources, source =>
    {
        Assert.Contains(FolderOf(source), Floors);
        var space = source.GetCompilationUnitRoot().Members.OfType<BaseNamespaceDeclarationSyntax>().Single();
        Assert.All(space.Members, type => Assert.Equal(
            type.Modifiers.Any(SyntaxKind.PublicKeyword) ? "Cjmle.Fast" : $"Cjmle.Fast.{FolderOf(source)}".TrimEnd('.'),
            space.Name.ToString()));
    });

    private static string FolderOf(SyntaxTree source) =>
        source.FilePath.Split('/') is [string folder, _, ..] ? folder : "";

    private static int FloorOf(SyntaxTree source) => Array.IndexOf(Floors, FolderOf(source));

    private static CSharpCompilation Compile(SyntaxTree[] sources)
    {
        const string ImplicitUsings = "global using System; global using System.Collections.Generic; "
            + "global using System.IO; global using System.Linq; global using System.Threading;";
        string runtime = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        return CSharpCompilation.Create(
            "Floors", [.. sources, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
                .Where(path => path.StartsWith(runtime, StringComparison.Ordinal))
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
    }

    /// <summary>A partial type belongs to the lowest of its files, and each of its members to its own.</summary>
    private static IEnumerable<string> UpwardUses(CSharpCompilation library, SyntaxTree source)
    {
        SemanticModel meaning = library.GetSemanticModel(source);
        return
            from name in source.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = meaning.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            let floors = symbol.Locations.Where(place => place.IsInSource).Select(place => FloorOf(place.SourceTree!))
            where floors.DefaultIfEmpty().Min() > FloorOf(source)
            select $"{source.FilePath}:{name.GetLocation().GetLineSpan().StartLinePosition.Line + 1} uses {name}";
    }
}
