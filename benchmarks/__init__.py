"""Speed and accuracy, measured against peers. Run each as `python -m benchmarks.NAME`."""
