using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

internal sealed record PersonFit(string Id, double Misfit, double Infit, double Outfit)
{
    public bool IsMarked => Misfit > StatisticalConstants.Misfit.PersonAbove;
}

/// <summary>
/// The little that the report and the summary show of single people, over all ranks. It is complete on rank 0.
/// </summary>
internal sealed class PeopleDigest
{
    private const int MostPlotted = 200_000;

    public PeopleDigest(FitResult fit, FitDiagnostics? diagnostics, bool plots)
    {
        Plotted = plots ? Sample(fit) : new Matrix(0, fit.Model.Factors);
        Worst = diagnostics is null ? [] : FindWorst(fit, diagnostics);
    }

    /// <summary>The scores of everyone, or of people at even steps through large data.</summary>
    public Matrix Plotted { get; }

    /// <summary>By the misfit z, which unlike infit and outfit allows for how many items a person answered.</summary>
    public PersonFit[] Worst { get; }

    private static Matrix Sample(FitResult fit)
    {
        RankGroup ranks = fit.Options.Ranks;
        Matrix scores = fit.Scores;
        if (ranks.Size == 1 && scores.Rows <= MostPlotted)
            return scores;

        // With counts, there are fewer rows than people.
        long rows = (long)ranks.Sum(scores.Rows), before = ranks.PeopleBefore(scores.Rows);
        long sampled = Math.Min(rows, MostPlotted);
        int first = TakenBefore(before), own = TakenBefore(before + scores.Rows) - first, filled = own * scores.Columns;
        var sample = new Matrix(ranks.Rank == 0 ? (int)sampled : own, scores.Columns);
        for (int at = 0; at < own; at++)
            scores.Row((int)((first + at) * rows / sampled - before)).CopyTo(sample.WritableRow(at));
        ranks.Collect(ranks.Rank == 0 ? [] : [MemoryMarshal.AsBytes(sample.Values.AsSpan()).ToArray()], piece =>
        {
            piece.CopyTo(MemoryMarshal.AsBytes(sample.Values.AsSpan(filled)));
            filled += piece.Length / sizeof(double);
        });
        return sample;

        int TakenBefore(long person) => (int)((person * sampled + rows - 1) / rows);
    }

    private static PersonFit[] FindWorst(FitResult fit, FitDiagnostics diagnostics)
    {
        List<PersonFit> worst = [];
        foreach (int person in Findings.Largest(diagnostics.PersonMisfit.AsSpan(), Findings.Listed))
        {
            worst.Add(new PersonFit(
                fit.PersonIds[person], diagnostics.PersonMisfit[person], diagnostics.PersonInfit[person],
                diagnostics.PersonOutfit[person]));
        }
        return fit.Options.Ranks.Size == 1 ? [.. worst] : WorstOfAll(worst, fit.Options.Ranks);
    }

    private static PersonFit[] WorstOfAll(List<PersonFit> worst, RankGroup ranks)
    {
        ranks.Collect(worst.ConvertAll(Pack), piece =>
        {
            using var reader = new BinaryReader(new MemoryStream(piece.ToArray()));
            worst.Add(
                new PersonFit(reader.ReadString(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()));
        });
        return
        [
            .. Findings.Largest([.. worst.Select(person => person.Misfit)], Findings.Listed).Select(at => worst[at]),
        ];

        static byte[] Pack(PersonFit person)
        {
            var bytes = new MemoryStream();
            using var writer = new BinaryWriter(bytes);
            writer.Write(person.Id);
            writer.Write(person.Misfit);
            writer.Write(person.Infit);
            writer.Write(person.Outfit);
            return bytes.ToArray();
        }
    }
}
