using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace Cjmle.Fast.Tests;

public partial class MessageTests
{
    [Theory]
    [InlineData("Cjmle.Fast")]
    [InlineData("Cjmle.Fast.IO")]
    public void No_message_names_a_flag_or_a_member(string project)
    {
        string[] texts =
        [
            .. Directory.EnumerateFiles(
                Path.Combine(Repository.Root, "src", project), "*.cs", SearchOption.AllDirectories)
                .SelectMany(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path)).GetRoot().DescendantTokens())
                .Where(token => token.Kind() is SyntaxKind.StringLiteralToken or SyntaxKind.InterpolatedStringTextToken)
                .Select(token => token.ValueText),
        ];
        Assert.True(texts.Length > 100);
        Assert.DoesNotContain(texts, FlagOrMember().IsMatch);
    }

    [Fact]
    public void Without_a_front_end_advice_is_in_plain_words()
    {
        Assert.Equal("the missing codes setting (9)", Setting.Missing.Named("9"));
        Assert.Equal("The id width setting", Setting.IdWidth.AsSubject());
    }

    [GeneratedRegex(@"--[a-z]|Options\.[A-Z]")]
    private static partial Regex FlagOrMember();
}
