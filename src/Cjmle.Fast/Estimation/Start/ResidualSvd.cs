using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The truncated SVD of Z = (y − item mean) / item sd, with missing as 0. Z is never stored: the person and item
/// passes multiply by it. The first k components start a fit with any k factors.
/// </summary>
internal sealed class ResidualSvd
{
    private const int LeastOversampling = 4;
    private const long SeedStream = 0x5_7A27;

    private readonly FitData data;
    private readonly PersonPass people;
    private readonly ItemPass items;
    private readonly ItemRows directions;

    public ResidualSvd(FitData data, int components)
    {
        this.data = data;

        // With the column of ones, a block then fills whole groups of four columns.
        int block = FloatTable.RoundUp(components + LeastOversampling + 1, 4) - 1;
        ItemShape shape = ItemShape.Linear(block, ItemForm.Product);
        (people, items) = (data.PersonPass(shape), data.ItemPass(shape));
        directions = new ItemRows(data.Items.Length, shape);
        Scores = new PersonRows(data.Responses.People, block, data.Pool);

        // The seed is fixed: the start is a property of the data.
        var random = new SeededRandom(0, SeedStream);
        var seeds = new Matrix(block, data.Items.Length);
        for (int item = 0; item < data.Items.Length; item++)
        {
            for (int row = 0; data.Standardiser(item).Scale > 0 && row < block; row++)
                seeds[row, item] = random.NextUniform() - 0.5;
        }
        SetCells(data.Standardiser);

        (double[] values, Matrix vectors) = BlockKrylov.Leading(TimesGram, seeds, components, data.Algebra);
        for (int row = 0; row < values.Length; row++)
        {
            foreach (ref double weight in vectors.WritableRow(row))
                weight *= Math.Sqrt(data.Counts.AnsweringPeople / values[row]);
        }
        Point = new StartPoint(Scores, Regress(vectors, components), new double[data.Items.Length]);
        FillBeyondRank(values.Length, components);
    }

    /// <summary>Scores √N U, and slopes Σ (y − mean) θ / Σ θ² with both sums over the item's responses.</summary>
    public StartPoint Point { get; }

    private PersonRows Scores { get; }

    /// <summary>Makes each observed cell of the matrix that the passes multiply by category × scale + shift.</summary>
    private void SetCells(Func<int, (double Scale, double Shift)> ofItem)
    {
        for (int item = 0; item < directions.Rows; item++)
        {
            (double scale, double shift) = ofItem(item);
            (directions[item][Scores.Factors], directions[item][Scores.Factors + 1]) = ((float)scale, (float)shift);
        }
    }

    /// <summary>Scores = Z × vectors'.</summary>
    private void Project(Matrix vectors)
    {
        for (int item = 0; item < vectors.Columns; item++)
        {
            Span<float> row = directions[item];
            for (int vector = 0; vector < Scores.Factors; vector++)
                row[vector] = vector < vectors.Rows ? (float)vectors.Values[vector * vectors.Columns + item] : 0;
        }
        people.Run(new PersonTask(PersonAction.Gradient, directions, Scores) { Output = Scores });
    }

    private Matrix TimesGram(Matrix vectors)
    {
        Project(vectors);
        return ItemSums(vectors.Rows);
    }

    /// <summary>The first rows of Scores' × Z.</summary>
    private Matrix ItemSums(int rows)
    {
        items.Run(directions, Scores, Detail.Gradient, items.AllItems);
        var sums = new Matrix(rows, directions.Rows);
        for (int item = 0; item < directions.Rows; item++)
        {
            ReadOnlySpan<double> own = items[item];
            for (int row = 0; row < rows; row++)
                sums.Values[row * sums.Columns + item] = own[1 + row];
        }
        return sums;
    }

    /// <summary>
    /// Leaves the scores as Z × vectors'. Squaring them in place and projecting again saves a table of N rows.
    /// </summary>
    private Matrix Regress(Matrix vectors, int components)
    {
        int rank = vectors.Rows;
        Project(vectors);
        data.Pool.ForEach(Scores.Rows, person =>
        {
            foreach (ref float score in Scores[person][..rank])
                score *= score;
        });
        SetCells(_ => (0, 1));
        Matrix energy = ItemSums(rank);
        SetCells(data.Standardiser);
        Matrix cross = TimesGram(vectors), slopes = new(directions.Rows, components);
        for (int item = 0; item < slopes.Rows; item++)
        {
            double deviation = Math.Sqrt(data.CategoryMoments(item).Variance);
            for (int component = 0; component < rank; component++)
            {
                slopes[item, component] = cross[component, item] * deviation
                    / Math.Max(energy[component, item], 1e-2 * data.Counts.Total(item) + 1e-30);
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
