// Answers the requests of CppProgram.cs: "load" a workload's input, give the "result" of "plain" or "adolc", or "time" one of them.
#include <adolc/adolc.h>
#include <malloc.h>
#include <chrono>
#include <cstdio>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include "workloads.h"

using Numbers = vector<double>;
using Run = std::function<void(Numbers& output)>;
struct Problem { Run plain, adolc; };

// The values are kept while recording, so that a reverse sweep can follow at once. With its default buffers, ADOL-C would write the tape to disk.
template <class F> void record(const Numbers& x, int outputs, F function, unsigned buffer = 100000000) {
    trace_on(0, 1, buffer, buffer, buffer, buffer, 1);
    {
        vector<adouble> variables(x.size()), results(outputs);
        for (size_t i = 0; i < x.size(); i++) variables[i] <<= x[i];
        function(variables.data(), results.data());
        double value;
        for (adouble& result : results) result >>= value;
    }
    trace_off();
}

template <class F> Problem gradient_problem(const Numbers& x, F function) {
    return {[=](Numbers& output) { output = {function(x.data())}; },
            [=](Numbers& output) {
                record(x, 1, [&](const adouble* v, adouble* result) { *result = function(v); });
                double one = 1;
                output.resize(x.size());
                fos_reverse(0, 1, x.size(), &one, output.data());
            }};
}

Numbers join(const vector<Numbers>& arrays, int from, int to) {
    Numbers all;
    for (int i = from; i < to; i++) all.insert(all.end(), arrays[i].begin(), arrays[i].end());
    return all;
}

Numbers repeat(const Numbers& values, int count) { return join(vector<Numbers>(count, values), 0, count); }

Problem ba_problem(const vector<Numbers>& a) {
    int n = a[0][0], m = a[0][1], p = a[0][2];
    Numbers cameras = repeat(a[1], n), points = repeat(a[2], m), weights = repeat(a[3], p), features = repeat(a[4], p);
    auto rows = std::make_shared<vector<int>>(3 * p + 1), columns = std::make_shared<vector<int>>(31 * p);
    return {[=](Numbers& output) {
                output.resize(3 * p);
                for (int i = 0; i < p; i++) {
                    reprojection(&cameras[i % n * 11], &points[i % m * 3], weights[i], &features[2 * i], &output[2 * i]);
                    output[2 * p + i] = 1 - weights[i] * weights[i];
                }
            },
            [=](Numbers& output) {
                output.resize(31 * p);
                Numbers x(15);
                vector<int> own(15);
                for (int i = 0; i < p; i++) {
                    for (int j = 0; j < 11; j++) x[j] = cameras[own[j] = i % n * 11 + j];
                    for (int j = 0; j < 3; j++) x[11 + j] = points[i % m * 3 + j], own[11 + j] = n * 11 + i % m * 3 + j;
                    x[14] = weights[i], own[14] = n * 11 + m * 3 + i;
                    record(x, 3, [&](const adouble* v, adouble* errors) {
                        reprojection(v, v + 11, v[14], &features[2 * i], errors);
                        errors[2] = 1 - v[14] * v[14];
                    }, 2048);
                    double identity[3][3] = {{1}, {0, 1}, {0, 0, 1}}, last[15];
                    double *seeds[] = {identity[0], identity[1], identity[2]}, *jacobian[] = {&output[30 * i], &output[30 * i + 15], last};
                    fov_reverse(0, 3, 15, 3, seeds, jacobian);
                    for (int j = 0; j < 30; j++) (*columns)[30 * i + j] = own[j % 15];
                    output[30 * p + i] = last[14], (*columns)[30 * p + i] = own[14];
                    (*rows)[2 * i + 1] = 30 * i + 15, (*rows)[2 * i + 2] = 30 * i + 30, (*rows)[2 * p + i + 1] = 30 * p + i + 1;
                }
            }};
}

Problem kmeans_problem(const vector<Numbers>& a) {
    int d = a[0][0], size = a[2].size();
    auto cost = [=](const auto* centroids) { return kmeans(a[1], centroids, size / d, d); };
    return {gradient_problem(a[2], cost).plain, [=](Numbers& output) {
                record(a[2], 1, [&](const adouble* v, adouble* result) { *result = cost(v); });
                Numbers ones(size, 1);
                double value, tangent, one = 1, **both = myalloc2(size, 2);
                fos_forward(0, 1, size, 2, a[2].data(), ones.data(), &value, &tangent);
                hos_reverse(0, 1, size, 1, &one, both);
                output.resize(size);
                for (int i = 0; i < size; i++) output[i] = both[i][0] / both[i][1];
                myfree2(both);
            }};
}

Problem problem_of(const std::string& name, const vector<Numbers>& a) {
    int size = a[1].size(), first = a[0].empty() ? 0 : a[0][0];
    if (name == "llsq") return gradient_problem(a[1], [=](const auto* x) { return llsq(x, size, first); });
    if (name == "lse") return gradient_problem(a[1], [=](const auto* x) { return lse(x, size); });
    if (name == "det") return gradient_problem(a[1], [=](const auto* x) { return minor(x, first, 0, (1 << first) - 1); });
    if (name == "lstm") return gradient_problem(join(a, 1, 3), [=](const auto* x) { return lstm(x, x + size, a[3], a[4], first); });
    if (name == "gmm") {
        int block = size * first;
        return gradient_problem(join(a, 1, 5), [=](const auto* x) { return gmm(x, x + size, x + size + block, x + size + 2 * block, a[5], size, first, a[0][1], a[6][0]); });
    }
    if (name == "ode")
        return {[=](Numbers& output) { output = ode(a[1].data(), size, first); }, gradient_problem(a[1], [=](const auto* x) { return ode(x, size, first).back(); }).adolc};
    return name == "ba" ? ba_problem(a) : kmeans_problem(a);
}

vector<Numbers> read_arrays() {
    size_t count;
    std::cin >> count;
    vector<Numbers> arrays(count);
    for (Numbers& array : arrays) {
        std::cin >> count;
        array.resize(count);
        for (double& value : array) std::cin >> value;
    }
    return arrays;
}

double milliseconds(const Run& run, Numbers& output, double at_least) {
    auto start = std::chrono::steady_clock::now();
    for (int calls = 1;; calls++) {
        run(output);
        double elapsed = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
        if (elapsed >= at_least) return elapsed / calls;
    }
}

int main() {
    // ADOL-C allocates its buffers anew for each recording. It should not pay for fresh pages each time.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    Problem problem;
    Numbers output;
    for (std::string request, name; std::cin >> request >> name;) {
        Numbers answer;
        const Run& run = name == "plain" ? problem.plain : problem.adolc;
        if (request == "load") {
            problem = problem_of(name, read_arrays());
        } else if (request == "result") {
            run(answer);
        } else {
            double at_least;
            std::cin >> at_least;
            answer = {milliseconds(run, output, at_least)};
        }
        std::printf("\n=");
        for (double value : answer) std::printf(" %.17g", value);
        std::printf("\n");
        std::fflush(stdout);
    }
}
