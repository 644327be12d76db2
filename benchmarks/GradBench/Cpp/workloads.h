// The methods of ../Workloads, statement for statement. T is double, or ADOL-C's adouble.
#pragma once
#include <cmath>
#include <vector>

using std::vector;
using std::cos, std::exp, std::log, std::sin, std::sqrt, std::tanh;

template <class T> T llsq(const T* x, int m, int n) {
    T sum = 0;
    for (int i = 0; i < n; i++) {
        double t = -1 + 2.0 * i / (n - 1), power = 1;
        T residual = (t > 0) - (t < 0);
        for (int j = 0; j < m; j++) {
            residual -= x[j] * power;
            power *= t;
        }
        sum += residual * residual;
    }
    return sum / 2;
}

template <class T> T lse(const T* x, int n) {
    T largest = x[0];
    for (int i = 1; i < n; i++)
        if (x[i] > largest) largest = x[i];
    T sum = 0;
    for (int i = 0; i < n; i++) sum += exp(x[i] - largest);
    return largest + log(sum);
}

template <class T> vector<T> ode(const T* x, int n, int steps) {
    double h = 2.0 / steps;
    vector<T> y(n, 0.0), stage(n), k1(n), k2(n), k3(n), k4(n);
    auto slope = [&](const vector<T>& at, vector<T>& k) {
        k[0] = x[0];
        for (int i = 1; i < n; i++) k[i] = x[i] * at[i - 1];
    };
    auto advance = [&](double by, const vector<T>& k) {
        for (int i = 0; i < n; i++) stage[i] = y[i] + by * k[i];
    };
    for (int step = 0; step < steps; step++) {
        slope(y, k1);
        advance(h / 2, k1);
        slope(stage, k2);
        advance(h / 2, k2);
        slope(stage, k3);
        advance(h, k3);
        slope(stage, k4);
        for (int i = 0; i < n; i++) y[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
    return y;
}

template <class T> T minor(const T* a, int size, int row, int columns) {
    if (row == size - 1) return a[row * size + __builtin_ctz(columns)];
    T sum = 0;
    double sign = 1;
    for (int left = columns; left != 0; left &= left - 1) {
        int column = __builtin_ctz(left);
        sum += sign * a[row * size + column] * minor(a, size, row + 1, columns & ~(1 << column));
        sign = -sign;
    }
    return sum;
}

template <class T> T squared_norm(const T* values, int n) {
    T sum = 0;
    for (int i = 0; i < n; i++) sum += values[i] * values[i];
    return sum;
}

template <class T> T gmm(const T* alpha, const T* mu, const T* q, const T* l, const vector<double>& points, int k, int d, int m, double gamma) {
    int n = points.size() / d;
    vector<T> diagonals(k * d), offsets(k), centered(d), scaled(d), beta(k);
    T prior = 0, likelihood = 0;
    for (int c = 0; c < k; c++) {
        T log_determinant = 0;
        for (int j = 0; j < d; j++) {
            diagonals[c * d + j] = exp(q[c * d + j]);
            log_determinant += q[c * d + j];
        }
        offsets[c] = alpha[c] + log_determinant;
        prior += m * log_determinant;
    }
    prior -= gamma * gamma / 2 * (squared_norm(diagonals.data(), k * d) + squared_norm(l, k * d * (d - 1) / 2));
    for (int i = 0; i < n; i++) {
        for (int c = 0; c < k; c++) {
            for (int j = 0; j < d; j++) {
                centered[j] = points[i * d + j] - mu[c * d + j];
                scaled[j] = diagonals[c * d + j] * centered[j];
            }
            int next = c * d * (d - 1) / 2;
            for (int column = 0; column < d; column++)
                for (int row = column + 1; row < d; row++) scaled[row] += l[next++] * centered[column];
            beta[c] = offsets[c] - squared_norm(scaled.data(), d) / 2;
        }
        likelihood += lse(beta.data(), k);
    }
    double freedom = d + m + 1, log_gamma = d * (d - 1) / 4.0 * log(M_PI);
    for (int j = 0; j < d; j++) log_gamma += std::lgamma((freedom - j) / 2);
    return likelihood - n * (d * log(2 * M_PI) / 2 + lse(alpha, k)) + k * (freedom * d * log(gamma / sqrt(2.0)) - log_gamma) + prior;
}

template <class T> T lstm(const T* main, const T* extra, const vector<double>& start, const vector<double>& sequence, int b) {
    int layers = start.size() / (2 * b), rows = sequence.size() / b;
    vector<T> state(start.begin(), start.end()), z(b), y(b);
    auto sigmoid = [](const T& x) -> T { return 1 / (1 + exp(-x)); };
    T total = 0;
    for (int t = 0; t < rows - 1; t++) {
        for (int j = 0; j < b; j++) z[j] = extra[j] * sequence[t * b + j];
        for (int layer = 0; layer < layers; layer++) {
            const T *weights = main + 8 * b * layer, *biases = weights + 4 * b;
            T *hidden = &state[2 * b * layer], *cell = hidden + b;
            for (int j = 0; j < b; j++) {
                T forget = sigmoid(z[j] * weights[j] + biases[j]);
                T input = sigmoid(hidden[j] * weights[b + j] + biases[b + j]);
                T output = sigmoid(z[j] * weights[2 * b + j] + biases[2 * b + j]);
                T change = tanh(hidden[j] * weights[3 * b + j] + biases[3 * b + j]);
                cell[j] = cell[j] * forget + input * change;
                z[j] = hidden[j] = output * tanh(cell[j]);
            }
        }
        T sum = 2;
        for (int j = 0; j < b; j++) {
            y[j] = z[j] * extra[b + j] + extra[2 * b + j];
            sum += exp(y[j]);
        }
        T normalizer = log(sum);
        for (int j = 0; j < b; j++) total += sequence[(t + 1) * b + j] * (y[j] - normalizer);
    }
    return -total / (b * (rows - 1));
}

template <class T> void reprojection(const T* camera, const T* point, const T& weight, const double* feature, T* error) {
    T v[3], axis[3], seen[3];
    for (int j = 0; j < 3; j++) v[j] = point[j] - camera[3 + j];
    auto cross = [&](const T* a, int j) -> T { return a[(j + 1) % 3] * v[(j + 2) % 3] - a[(j + 2) % 3] * v[(j + 1) % 3]; };
    T squared_angle = squared_norm(camera, 3);
    if (squared_angle == 0) {
        for (int j = 0; j < 3; j++) seen[j] = v[j] + cross(camera, j);
    } else {
        T angle = sqrt(squared_angle), c = cos(angle), s = sin(angle), inverse = 1 / angle;
        for (int j = 0; j < 3; j++) axis[j] = inverse * camera[j];
        T along = (axis[0] * v[0] + axis[1] * v[1] + axis[2] * v[2]) * (1 - c);
        for (int j = 0; j < 3; j++) seen[j] = c * v[j] + s * cross(axis, j) + along * axis[j];
    }
    T x = seen[0] / seen[2], y = seen[1] / seen[2], squared_radius = x * x + y * y;
    T scale = camera[6] * (1 + camera[9] * squared_radius + camera[10] * squared_radius * squared_radius);
    error[0] = weight * (scale * x + camera[7] - feature[0]);
    error[1] = weight * (scale * y + camera[8] - feature[1]);
}

template <class T> T kmeans(const vector<double>& points, const T* centroids, int k, int d) {
    T cost = 0;
    for (size_t start = 0; start < points.size(); start += d) {
        T nearest = INFINITY;
        for (int c = 0; c < k; c++) {
            T distance = 0;
            for (int j = 0; j < d; j++) {
                T difference = points[start + j] - centroids[c * d + j];
                distance += difference * difference;
            }
            if (distance < nearest) nearest = distance;
        }
        cost += nearest;
    }
    return cost;
}
