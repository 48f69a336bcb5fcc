using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The truncated SVD of Z = (y − item mean) / item sd, with missing as 0. Z is never stored: a
/// <see cref="ProductPass"/> multiplies by it. The first k components start a fit with any k factors.
/// </summary>
internal sealed class ResidualSvd
{
    private const int LeastOversampling = 4;
    private const long SeedStream = 0x5_7A27;

    private readonly FitData data;

    public ResidualSvd(FitData data, int components)
    {
        this.data = data;
        int block = FloatTable.RoundUp(components + LeastOversampling + 1, 4) - 1;
        var cells = new (double Scale, double Shift)[data.Items.Length];

        // The seed is fixed: the start is a property of the data.
        var random = new SeededRandom(0, SeedStream);
        var seeds = new Matrix(block, cells.Length);
        for (int item = 0; item < cells.Length; item++)
        {
            cells[item] = data.Standardiser(item);
            for (int row = 0; cells[item].Scale > 0 && row < block; row++)
                seeds[row, item] = random.NextUniform() - 0.5;
        }

        var pass = new ProductPass(data.Layout, cells, data.Machine);
        (double[] values, Matrix vectors, Matrix cross) =
            BlockKrylov.Leading(pass.TimesGram, seeds, components, data.Algebra);
        for (int row = 0; row < values.Length; row++)
        {
            double more = Math.Sqrt(data.Counts.AnsweringPeople / values[row]) - 1;
            MatrixMath.AddScaled(vectors.WritableRow(row), more, vectors.Row(row));
            MatrixMath.AddScaled(cross.WritableRow(row), more, cross.Row(row));
        }
        Scores = new PersonRows(data.Responses.People, components, data.Pool);
        Point = new StartPoint(Scores, Regress(pass, vectors, cross), new double[cells.Length]);
        FillBeyondRank(values.Length, components);
    }

    /// <summary>Scores √N U, and slopes Σ (y − mean) θ / Σ θ² with both sums over the item's responses.</summary>
    public StartPoint Point { get; }

    private PersonRows Scores { get; }

    /// <summary>Leaves the scores as Z × vectors'. The cross products are those of the scores and Z.</summary>
    private Matrix Regress(ProductPass pass, Matrix vectors, Matrix cross)
    {
        // Where everyone answered every item, each item's Σ θ² is N.
        Matrix? energy = null;
        if (data.Counts.Responses == data.Counts.AnsweringPeople * data.Counts.AnsweredItems)
            pass.Project(vectors, Scores);
        else
            energy = pass.ProjectAndSquare(vectors, Scores);
        var slopes = new Matrix(vectors.Columns, Scores.Factors);
        for (int item = 0; item < slopes.Rows; item++)
        {
            double deviation = Math.Sqrt(data.CategoryMoments(item).Variance), total = data.Counts.Total(item);
            for (int component = 0; component < vectors.Rows; component++)
            {
                slopes[item, component] = cross[component, item] * deviation
                    / Math.Max(energy?[component, item] ?? total, 1e-2 * total + 1e-30);
            }
        }
        return slopes;
    }

    /// <summary>
    /// Data of a lower rank leave factors that no item measures. Noise keeps their covariance regular.
    /// </summary>
    private void FillBeyondRank(int rank, int components)
    {
        for (int person = 0; rank < components && person < Scores.Rows; person++)
        {
            var random = new SeededRandom(1, SeedStream, data.Counts.PeopleBefore + person);
            for (int component = rank; component < components; component++)
                Scores[person][component] = (float)random.NextNormal();
        }
    }
}
