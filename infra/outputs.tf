output "out" {
  description = "The value for --out and DEPLOY_OUT."
  value       = "s3://${aws_s3_bucket.this.id}"
}

output "public_url" {
  description = "Where anyone can read the releases, if public_read is set."
  value       = var.public_read ? "https://${aws_s3_bucket.this.bucket_regional_domain_name}" : null
}

output "writer_policy_arn" {
  description = "The policy for whatever runs the flows and the Dask workers."
  value       = aws_iam_policy.writer.arn
}
