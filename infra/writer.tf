# No access key is made here: it would lie in the state file.
resource "aws_iam_policy" "writer" {
  name        = "${var.bucket}-writer"
  description = "Publish and prune radcore releases in ${var.bucket}."
  policy      = jsonencode(local.writer_policy)
}

resource "aws_iam_role_policy_attachment" "writer" {
  for_each   = var.writer_roles
  role       = each.value
  policy_arn = aws_iam_policy.writer.arn
}
