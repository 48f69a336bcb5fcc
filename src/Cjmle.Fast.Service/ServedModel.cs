using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.Models;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Service;

/// <summary>One version of the model, with all that requests need made ready before it is swapped in.</summary>
internal sealed class ServedModel
{
    private readonly Scorer[] scorers;
    private readonly byte[][] names;

    public ServedModel(byte[] file, string path)
    {
        Model = ModelFileReader.Parse(file, path);
        Id = Convert.ToHexStringLower(SHA256.HashData(file), 0, 8);
        scorers = Array.ConvertAll(Enum.GetValues<ScoringMethod>(), Model.CreateScorer);
        names = [.. Model.Items.Select(item => Encoding.UTF8.GetBytes(item.Name))];
        Answers = new AnswerDecoder(Model, scorers[0].Encoder);
        Description = ModelDescription.Of(Id, Model);
    }

    /// <summary>The first 16 hexadecimal digits of the file's SHA-256.</summary>
    public string Id { get; }

    public FactorModel Model { get; }

    public ResponseEncoder Encoder => Scorer(ScoringMethod.Map).Encoder;

    public AnswerDecoder Answers { get; }

    public ModelDescription Description { get; }

    public Scorer Scorer(ScoringMethod method) => scorers[(int)method];

    /// <summary>
    /// The item named by the reader's current token, or −1. Clients mostly send items in order, so
    /// <paramref name="likely"/> is tried first.
    /// </summary>
    public int Find(ref Utf8JsonReader reader, int likely) =>
        likely < names.Length && !reader.ValueIsEscaped && reader.ValueSpan.SequenceEqual(names[likely])
            ? likely
            : LookUp(ref reader);

    private int LookUp(ref Utf8JsonReader reader)
    {
        const int Short = 128;
        if (reader.ValueSpan.Length > Short)
            return Model.IndexOf(reader.GetString());
        Span<char> name = stackalloc char[reader.ValueSpan.Length];
        return Model.IndexOf(name[..reader.CopyString(name)]);
    }
}
